"""Byte ranges of an archive, and the kinds of storage that need no network.

A storage holds nothing open, so it can be sent to any worker.
"""

import os
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator

from gzdvcf.container.frames import PREAMBLE_BYTES, TRAILER_BYTES
from gzdvcf.errors import ArchiveError, DamagedArchiveError
from gzdvcf.limits import MIB

# With the trailer, the checksum of the index, which in turn holds those of all the blocks.
_TELLING_BYTES = TRAILER_BYTES + 4


class Storage(ABC):
    """The `size` bytes of an archive, any range of which can be read."""

    size: int
    slow_to_seek = False
    """Whether one long read beats several short ones."""
    _start = _end = b""

    @property
    def file_bytes(self) -> int:
        """The size of the file that holds them, which is more if it is encrypted."""
        return self.size

    def chunks(self, offset: int = 0, size: int = MIB) -> Iterator[bytes]:
        """All from an offset on, so many bytes at a time."""
        return (self.read_up_to(start, size) for start in range(offset, self.size, size))

    def md5(self) -> bytes:
        import hashlib

        running = hashlib.md5(usedforsecurity=False)
        for chunk in self.chunks():
            running.update(chunk)
        return running.digest()

    def read_up_to(self, offset: int, size: int) -> bytes:
        """A range, or as much of it as the file has."""
        return self.read(offset, min(size, self.size - offset)) if offset < self.size else b""

    def read(self, offset: int, size: int) -> bytes:
        if offset < 0 or offset + size > self.size:
            raise DamagedArchiveError("a frame lies outside the file")
        if offset + size <= len(self._start):
            return self._start[offset : offset + size]
        if (within_end := offset - self.size + len(self._end)) >= 0:
            return self._end[within_end : within_end + size]
        return self._read_all(offset, size)

    def remember_ends(self) -> None:
        """Keep the first bytes, which say what the file is, and the last, which tell it from any other."""
        self._start = self._read_all(0, min(self.size, PREAMBLE_BYTES))
        size = min(self.size, _TELLING_BYTES)
        self._end = self._read_all(self.size - size, size)

    def check_unchanged(self) -> None:
        """Raise if the file was replaced after `remember_ends`, which would otherwise pass for damage."""
        if self._read_all(self.size - len(self._end), len(self._end)) != self._end:
            raise changed()

    def _read_all(self, offset: int, size: int) -> bytes:
        parts = []
        while size > 0:
            if not (part := self._read(offset, size)):
                raise changed()
            parts.append(part)
            offset, size = offset + len(part), size - len(part)
        return b"".join(parts)

    @abstractmethod
    def _read(self, offset: int, size: int) -> bytes:
        """A range, or its start. It is empty only if the file ends before the range."""


class FileStorage(Storage):
    """A local file, which is opened anew for each read."""

    def __init__(self, path: str, size: int) -> None:
        self._path = path
        self.size = size

    def _read(self, offset: int, size: int) -> bytes:
        try:
            with open(self._path, "rb", buffering=0) as file:
                if os.fstat(file.fileno()).st_size != self.size:
                    raise changed()
                return os.pread(file.fileno(), size, offset)
        except OSError as error:
            raise ArchiveError(f"cannot be read: {error.strerror}") from None


class PrefetchedStorage(Storage):
    """One range of another storage, fetched in one request."""

    def __init__(self, storage: Storage, offset: int, size: int) -> None:
        self._offset = offset
        self._data = storage.read(offset, size)
        self.size = offset + size
        self._whole = storage

    def check_unchanged(self) -> None:
        self._whole.check_unchanged()

    def _read(self, offset: int, size: int) -> bytes:
        start = offset - self._offset
        return self._data[start : start + size]


def is_url(location: str) -> bool:
    return "://" in location and not os.path.exists(location)


def without_secrets(text: str) -> str:
    """The text with each URL's user, password and query left out, so that a message may show it."""
    return re.sub(r"://(?:[^/\s]*@)?([^?\s']*)[^\s']*", r"://\1", text)


def changed() -> ArchiveError:
    return ArchiveError("the file has changed since it was opened; open it again")
