"""Digests of the input, and the check of a new archive against them before it gets its name."""

from typing import Any

from gzdvcf.engine.budget import Workers
from gzdvcf.engine.writing.archive_output import ArchiveOutput
from gzdvcf.engine.writing.provenance import Provenance
from gzdvcf.errors import ArchiveError, OutputError
from gzdvcf.vcf.input.block_ranges import SharedFile
from gzdvcf.vcf.input.vcf_input import VcfInput


class Digests:
    """Hashes the text as it is read, so that the digests owe nothing to the way it is cut into blocks."""

    def __init__(self, *, md5: bool, verify: bool) -> None:
        self._md5, self._file_md5 = _hash("md5", md5), _hash("md5", md5)
        self._sha256 = _hash("sha256", verify)
        self.on_text = self._update if md5 or verify else None
        self.on_stored = self._update_file if md5 else None
        self._shared: SharedFile | None = None
        self._is_text_file = False

    def spare_work(self, source: VcfInput) -> None:
        """Drop a hash that another gives too, and one for which the workers can compare the file itself."""
        self._is_text_file = source.compression == "none" and not source.is_bcf
        if source.shared and not source.held_runs and not self._md5:
            source.on_text, self._shared = None, source.shared

    def added_to(self, provenance: Provenance) -> Provenance:
        if not (self._md5 and self._file_md5):
            return provenance
        file_md5 = self._md5 if self._is_text_file else self._file_md5
        return provenance._replace(md5=self._md5.digest(), file_md5=provenance.file_md5 or file_md5.digest())

    def verify(self, output: ArchiveOutput, workers: Workers, progress: bool) -> None:
        """Compare a new archive with the input."""
        from gzdvcf.container.archive_reader import ArchiveReader, without_advice
        from gzdvcf.engine.reading.checking import verify_archive
        from gzdvcf.engine.reading.comparison import compare_with_file
        from gzdvcf.engine.reading.session import Session

        try:
            session = Session(output.name, ArchiveReader("verifying", output.read_back()), workers, progress)
            if self._shared is None:
                assert self._sha256
                verify_archive(session, sha256=self._sha256.digest())
                return
            compare_with_file(session, self._shared)
            if session.index.input_file.plan:
                verify_archive(session)
        except ArchiveError as error:
            raise OutputError(
                f"{output.name}: {without_advice(error)}. Keep the input, and check the disk"
            ) from None

    def _update(self, text: bytes) -> None:
        for running in filter(None, (self._md5, self._sha256)):
            running.update(text)

    def _update_file(self, stored: memoryview) -> None:
        if self._file_md5 and not self._is_text_file:
            self._file_md5.update(stored)


def _hash(name: str, is_wanted: bool) -> Any:
    """A running hash, or None. Most runs want none, and are spared the import."""
    if not is_wanted:
        return None
    import hashlib

    return hashlib.new(name, usedforsecurity=False)
