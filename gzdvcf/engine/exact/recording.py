"""Works out what an archive must keep, besides the text, to give its input file back."""

from collections.abc import Iterator
from itertools import groupby

from gzdvcf.codecs.packed_text import pack_text
from gzdvcf.container.msgpack_records import pack_record
from gzdvcf.container.schema import Deflater, FilePlan, Run, most_file_bytes
from gzdvcf.container.storage import Storage
from gzdvcf.engine.budget import Workers
from gzdvcf.engine.exact.bgzf_blocks import survey_blocks
from gzdvcf.engine.exact.gzip_members import survey_members
from gzdvcf.engine.exact.stretch import Stretch
from gzdvcf.engine.progress import Progress
from gzdvcf.engine.writing.provenance import Provenance
from gzdvcf.errors import InputError, LimitError
from gzdvcf.files import bgzf
from gzdvcf.limits import MAX_FILE_RUNS, MIB
from gzdvcf.vcf.input.vcf_input import VcfInput

_MOST_KEPT_SHARE = 10
_KEPT_FRAME_BYTES = 4 * MIB
_WITHOUT = "Without --exact, the archive still gives back its text byte for byte."


def record_file(
    source: VcfInput, storage: Storage, suffix: bytes, modified: int, workers: Workers, progress: bool
) -> Provenance:
    """Check every member of the input, whose bytes the storage has. Refuse what cannot be made again."""
    name, is_bgzf = source.name, source.compression == "BGZF"
    if source.is_bcf or source.compression in ("bzip2", "xz", "zstd"):
        kind = "BCF" if source.is_bcf else source.compression
        raise InputError(f"{name}: --exact rebuilds BGZF, gzip and plain text, and this is {kind}.")
    recorder = _Recorder(name, storage.size)
    with Progress(progress, f"{name}, its deflater", storage.size) as bar:
        if is_bgzf:
            for stretch in survey_blocks(name, storage, workers):
                recorder.add(stretch)
                bar.advance(stretch.size)
        elif source.compression != "none":
            for stretch in survey_members(name, storage, lambda place: bar.advance(max(place - bar.done, 0))):
                recorder.add(stretch)
    if recorder.runs and storage.size > most_file_bytes(recorder.text_bytes):
        raise LimitError(f"{name}: it is too large for its text to be rebuilt. {_WITHOUT}")
    plan = FilePlan(storage.size, modified, suffix, is_bgzf, list(recorder.deflaters), recorder.runs)
    kept = _frames(storage, recorder.kept) if recorder.kept else None
    return Provenance(file_md5=storage.md5(), plan=pack_text(pack_record(plan), "best"), kept=kept)


class _Recorder:
    """Gathers stretches into runs."""

    def __init__(self, name: str, file_bytes: int) -> None:
        self._name, self._file_bytes = name, file_bytes
        self.deflaters: dict[Deflater, int] = {}
        self.runs: list[Run] = []
        self.kept: list[range] = []
        self._offset = self._kept_bytes = self.text_bytes = 0

    def add(self, stretch: Stretch) -> None:
        start, self._offset = self._offset, self._offset + stretch.size
        self.text_bytes += stretch.text_bytes
        if stretch.deflater is None:
            self._keep(range(start, self._offset))
            self.runs.append(Run(0, stretch.text_bytes, False, stretch.size))
        else:
            number = self.deflaters.setdefault(stretch.deflater, len(self.deflaters) + 1)
            self._count(number, stretch)
        if len(self.runs) > MAX_FILE_RUNS:
            raise LimitError(f"{self._name}: its blocks have too many sizes to be rebuilt. {_WITHOUT}")

    def _count(self, number: int, stretch: Stretch) -> None:
        ways = [(number, bgzf.WRITTEN_TEXT_BYTES, True)] * stretch.by_lines + [
            (number, stretch.text_bytes, False)
        ]
        if self.runs and self.runs[-1][:3] in ways:
            self.runs[-1] = self.runs[-1]._replace(size=self.runs[-1].size + 1)
        else:
            self.runs.append(Run(*ways[0], 1))

    def _keep(self, stored: range) -> None:
        self.kept.append(stored)
        self._kept_bytes += len(stored)
        if self._kept_bytes * _MOST_KEPT_SHARE > self._file_bytes:
            raise InputError(
                f"{self._name}: --exact would have to store over a tenth of it as it is, since neither "
                f"libdeflate nor zlib gives its bytes from byte {self.kept[0].start:,}. GNU gzip, pigz, "
                f"Intel's deflater and other versions of libdeflate write such files. {_WITHOUT}"
            )


def _frames(storage: Storage, kept: list[range]) -> Iterator[bytes]:
    """The kept bytes, with those that lie near each other joined."""
    pieces = (
        range(start, min(start + _KEPT_FRAME_BYTES, stored.stop))
        for stored in kept
        for start in stored[::_KEPT_FRAME_BYTES]
    )
    for _, near in groupby(pieces, lambda piece: piece.start // _KEPT_FRAME_BYTES):
        yield b"".join(storage.read(piece.start, len(piece)) for piece in near)
