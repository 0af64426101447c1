"""A rendition written as text, BGZF or BCF, with an index if it is wanted."""

import contextlib
import os
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Literal, Self

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.errors import OutputError, UsageError, warn
from gzdvcf.files import bgzf
from gzdvcf.files.atomic_file import AtomicFile, Path, already_exists, writing
from gzdvcf.files.output_names import Content, check_name

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

OutputType = Literal["v", "z", "b", "u"]
"""As for bcftools: text, BGZF, BCF, and uncompressed BCF."""
HeaderForm = Literal["as given", "to index", "for BCF"]
"""htslib takes no byte-order mark or blank line, so the last two go without."""

_BATCH_BYTES = 64 * bgzf.WRITTEN_TEXT_BYTES
_INDEX_SUFFIXES = (".tbi", ".csi")
_OTHER_COMPRESSIONS = (".bgzf", ".bz2", ".xz", ".zip", ".zst", ".zstd")


def output_type(path: Path) -> OutputType:
    """The type that the path's suffix asks for."""
    suffix = os.path.splitext(path)[1].lower()
    return "z" if suffix in (".gz", ".bgz") else "b" if suffix == ".bcf" else "v"


class VcfOutput:
    """Writes a VCF and any index of it, which get their names as an `AtomicFile` does.

    Opening it makes every check that needs no data.
    """

    def __init__(
        self,
        path: Path,
        kind: OutputType | None = None,
        force: bool = False,
        inputs: Sequence[Path] = (),
        side_files: Sequence[Path] = (),
        index: bool = False,
    ) -> None:
        self._path = os.fspath(path)
        self.kind = kind or output_type(path)
        self._force, self._inputs, self._wants_index = force, [*inputs, *side_files], index
        self.header_form: HeaderForm = (
            "for BCF" if self.kind in ("b", "u") else "to index" if index else "as given"
        )
        if self.kind not in ("v", "z", "b", "u"):
            raise UsageError(f"the output type is one of v, z, b and u, not {self.kind!r}.")
        if kind is None and self._path.lower().endswith(_OTHER_COMPRESSIONS):
            warn(f"{self._path}: it will hold plain text. Only names in .gz, .bgz and .bcf are compressed")
        if index and self.kind in ("v", "u"):
            raise UsageError("an index needs BGZF or BCF output. Name the output .vcf.gz or .bcf.")
        with contextlib.ExitStack() as files:
            # An index waits in this stack, so that it gets its name after the file that it describes.
            self._later = files.enter_context(contextlib.ExitStack())
            self._file = files.enter_context(AtomicFile(path, force, inputs, side_files))
            self.name = self._file.name
            check_name(path, Content.VCF)
            if index and not self._file.readable_path:
                raise UsageError(f"{self._file.name} cannot be indexed. Write to a file with -o.")
            for suffix in _INDEX_SUFFIXES:
                if index and not force and os.path.lexists(self._path + suffix):
                    raise already_exists(self._path + suffix)
            self._files = files.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: Any) -> None:
        self._files.__exit__(*failure)

    def write(
        self, chunks: Iterable["ReadableBuffer"], map_tasks: Callable[..., Iterable[Buffer]], threads: int = 1
    ) -> None:
        """Write the whole text, header first.

        `map_tasks` is an executor's `map`, which makes the BGZF. BCF is compressed by `threads` of htslib's.
        """
        if self.kind in ("b", "u"):
            from gzdvcf.vcf.bcf import text_to_bcf

            bcf = text_to_bcf(self._file.name, chunks, self.kind, threads)
            chunks = self._later.enter_context(contextlib.closing(bcf))
        if self.kind == "z":
            for blocks in map_tasks(_compress, None, _batches(chunks)):
                self._file.write(blocks)
            self._file.write(bgzf.END_MARKER)
        else:
            for chunk in chunks:
                self._file.write(chunk)
                del chunk
        self._finish(self.kind in ("z", "b"))

    def write_as_is(self, chunks: Iterable["ReadableBuffer"], modified: int) -> None:
        """Write the bytes of a file that once existed, with its time in nanoseconds unless that is 0.

        An index that lies there may well be its own, so it is stale only if another file is replaced.
        """
        import filecmp

        for chunk in chunks:
            self._file.write(chunk)
            del chunk
        written = self._file.readable_path
        if written and modified:
            with writing(self.name):
                os.utime(self._file.descriptor, ns=(time.time_ns(), modified))
        replaces = written and self._force and os.path.isfile(self._path)
        self._finish(
            self._wants_index or bool(written and replaces and not filecmp.cmp(written, self._path, False))
        )

    def _finish(self, outdates_indexes: bool) -> None:
        written = self._file.readable_path
        suffix = self._write_index(written) if written and self._wants_index else None
        if written and self._force and outdates_indexes:
            self._later.push(lambda failure, *_: None if failure else self._remove_stale_indexes(suffix))

    def _write_index(self, written: str) -> str:
        """Index what was written, and give the index's suffix.

        It is CSI only where TBI will not do: for BCF, or for a position past 2**29.
        """
        from gzdvcf.vcf.bcftools_process import BcftoolsError, run_bcftools

        for suffix in _INDEX_SUFFIXES if self.kind == "z" else _INDEX_SUFFIXES[1:]:
            try:
                os.lseek(self._file.descriptor, 0, os.SEEK_SET)
                index = b"".join(
                    run_bcftools(["index", "-f", "--" + suffix[1:]], self._file.descriptor, self._path)
                )
            except BcftoolsError as error:
                complaint = str(error)
            else:
                file = AtomicFile(self._path + suffix, self._force, [written], self._inputs)
                self._later.enter_context(file).write(index)
                return suffix
        if self.kind == "z":
            from gzdvcf.vcf.input.first_fault import first_fault

            complaint = first_fault(written) or complaint
        raise OutputError(
            f"{self._file.name}: cannot index it ({complaint}). An index needs sorted, well-formed records; "
            "`gzdvcf cat --sort` sorts them."
        )

    def _remove_stale_indexes(self, fresh: str | None) -> None:
        """Remove any index but the `fresh` one, which readers would take for the new file's."""
        for suffix in _INDEX_SUFFIXES:
            with writing(self._path + suffix), contextlib.suppress(FileNotFoundError):
                if suffix != fresh:
                    os.unlink(self._path + suffix)


def _batches(chunks: Iterable["ReadableBuffer"]) -> Iterator[Buffer]:
    """The text in batches of one size, so that the bytes written do not depend on how it arrived."""
    batch = Buffer(_BATCH_BYTES)
    for chunk in chunks:
        view = memoryview(chunk)
        while len(view) >= (missing := _BATCH_BYTES - len(batch)):
            batch.extend(view[:missing])
            yield batch
            batch, view = Buffer(_BATCH_BYTES), view[missing:]
        batch.extend(view)
        view.release()
    if batch:
        yield batch


def _compress(_context: None, text: Buffer) -> Buffer:
    return bgzf.compress(text)
