"""Digests of the input's text, and the reading back of a new archive before it gets its name."""

import os
from collections.abc import Callable
from contextlib import ExitStack

from gzdvcf.closable import Closable
from gzdvcf.container.storage import FileStorage
from gzdvcf.engine.budget import Workers
from gzdvcf.errors import ArchiveError, OutputError
from gzdvcf.files.atomic_file import AtomicFile, write_all, writing
from gzdvcf.vcf.input.block_ranges import SharedFile
from gzdvcf.vcf.input.vcf_input import VcfInput


class Digests:
    """Hashes the text as it is read, so that the digests owe nothing to the way it is cut into blocks."""

    def __init__(self, *, md5: bool, verify: bool) -> None:
        self.on_text: Callable[[bytes], None] | None = self._update if md5 or verify else None
        self._file: SharedFile | None = None
        self._hashes = {}
        for name in ["md5"] * md5 + ["sha256"] * verify:
            import hashlib

            self._hashes[name] = hashlib.new(name, usedforsecurity=False)

    def md5(self) -> bytes:
        return self._hashes["md5"].digest() if "md5" in self._hashes else b""

    def leave_to_workers(self, source: VcfInput) -> None:
        """Stop hashing if the workers can compare each block with the file itself, which is far quicker."""
        if source.shared and not source.held_runs and "md5" not in self._hashes:
            source.on_text, self._file = None, source.shared

    def original(self) -> bytes | SharedFile:
        """What a new archive is to be compared with."""
        return self._file or self._hashes["sha256"].digest()

    def _update(self, text: bytes) -> None:
        for running in self._hashes.values():
            running.update(text)


class ReadBack(Closable):
    """Writes an archive and then verifies it. What goes to a pipe is also kept in a temporary copy."""

    def __init__(self, file: AtomicFile) -> None:
        self._file = file
        self.can_rewrite, self.rewrite_start = file.can_rewrite, file.rewrite_start
        self._resources = ExitStack()
        self._copy: int | None = None
        if file.readable_path:
            self._path = file.readable_path
        else:
            import tempfile

            with writing(_COPY):
                copy = self._resources.enter_context(tempfile.NamedTemporaryFile(prefix="gzdvcf-"))  # noqa: SIM115
            self._path, self._copy = copy.name, copy.fileno()

    def close(self) -> None:
        self._resources.close()

    def write(self, data: bytes) -> None:
        self._file.write(data)
        if self._copy is not None:
            with writing(_COPY):
                write_all(self._copy, data)

    def verify(self, original: bytes | SharedFile, workers: Workers, progress: bool) -> None:
        """Compare the archive with the input, which is given as a file or by its SHA-256."""
        from gzdvcf.container.archive_reader import ArchiveReader
        from gzdvcf.engine.reading.comparison import compare_with_file
        from gzdvcf.engine.reading.original_text import verify_archive
        from gzdvcf.engine.reading.session import Session

        try:
            reader = ArchiveReader("verifying", FileStorage(self._path, os.path.getsize(self._path)))
            session = Session(self._path, reader, workers, progress)
            if isinstance(original, bytes):
                verify_archive(session, original)
            else:
                compare_with_file(session, original)
        except ArchiveError as error:
            cause = str(error).partition(";")[0]
            raise OutputError(f"{self._file.name}: {cause}. Keep the input, and check the disk") from None


_COPY = "the temporary copy for --verify"
