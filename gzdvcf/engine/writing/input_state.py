"""Whether an input stays the same while it is read, and whether it may then be deleted."""

import os
import stat

from gzdvcf.errors import InputError, OutputError, UsageError
from gzdvcf.files.input_stream import unreadable
from gzdvcf.vcf.input.vcf_input import VcfInput


class InputState:
    """An input's state before it is read."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._status = self._stat()
        self.is_file = self._status is not None and stat.S_ISREG(self._status.st_mode)

    @property
    def modified(self) -> int:
        """In nanoseconds, or 0 for a pipe and for a time that an archive cannot hold."""
        time = self._status.st_mtime_ns if self._status and self.is_file else 0
        return time if 0 < time < 1 << 62 else 0

    @property
    def changed(self) -> int:
        """When it was last written or put in its place, in nanoseconds."""
        return max(self._status.st_mtime_ns, self._status.st_ctime_ns) if self._status else 0

    def check_unchanged(self) -> None:
        if self.is_file and _identity(self._stat()) != _identity(self._status):
            raise InputError(f"{self._path}: the file changed while it was being read. Try again.")

    def check_removable(self, source: VcfInput, *, archive_is_file: bool, archive_is_encrypted: bool) -> None:
        """Refuse where the archive would not stand in for the input."""
        if not archive_is_file:
            raise UsageError("--rm needs an archive that it can see on the disk, so name a file with -o")
        if not self.is_file or os.path.islink(self._path):
            raise InputError(f"{source.name}: --rm deletes only files, and not links or pipes.")
        if source.is_bcf:
            raise InputError(
                f"{source.name}: --rm would lose something: BCF can hold more digits than the text that is "
                "stored of it. Compress it without --rm."
            )
        if source.is_encrypted and not archive_is_encrypted:
            raise InputError(
                f"{source.name}: --rm would leave only a copy that is not encrypted. Pass --encrypt-to."
            )

    def remove(self) -> None:
        self.check_unchanged()
        try:
            os.unlink(self._path)
        except OSError as error:
            raise OutputError(
                f"{self._path}: its archive is made, but it cannot be deleted: {error.strerror}."
            ) from None

    def _stat(self) -> os.stat_result | None:
        try:
            return None if self._path == "-" else os.stat(self._path)
        except OSError as error:
            raise unreadable(self._path, error) from None


def _identity(status: os.stat_result | None) -> tuple[int, ...] | None:
    return status and (status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns)
