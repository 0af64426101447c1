"""Byte ranges of an archive, from a file or a URL.

A storage holds nothing open, so it can be sent to any worker.
"""

import os
import re
from abc import ABC, abstractmethod
from typing import Any

from gzdvcf.errors import ArchiveError, DamagedArchiveError, install_advice


class Storage(ABC):
    """The `size` bytes of an archive, any range of which can be read."""

    size: int
    slow_to_seek = False
    """Whether one long read beats several short ones."""

    def read(self, offset: int, size: int) -> bytes:
        if offset < 0 or offset + size > self.size:
            raise DamagedArchiveError("a frame lies outside the file")
        data = self._read(offset, size) if size else b""
        if len(data) != size:
            raise ArchiveError(f"asked for {size:,} bytes at {offset:,} and got {len(data):,}; try again")
        return data

    @abstractmethod
    def _read(self, offset: int, size: int) -> bytes: ...


class FileStorage(Storage):
    """A local file, which is opened anew for each read."""

    def __init__(self, path: str, size: int) -> None:
        self._path = path
        self.size = size

    def _read(self, offset: int, size: int) -> bytes:
        try:
            with open(self._path, "rb", buffering=0) as file:
                if os.fstat(file.fileno()).st_size != self.size:
                    raise ArchiveError("the file has changed since it was opened; open it again")
                return os.pread(file.fileno(), size, offset)
        except OSError as error:
            raise ArchiveError(f"cannot be read: {error.strerror}") from None


class UrlStorage(Storage):
    """A file that fsspec fetches by range. Each backend raises its own exceptions, so all are caught."""

    slow_to_seek = True

    def __init__(self, url: str) -> None:
        self._url = url
        try:
            filesystem, path = self._locate()
            size = filesystem.size(path)
        except ImportError as error:
            raise ArchiveError(f"URLs need fsspec ({error}). {install_advice('remote')}") from None
        except Exception as error:
            raise _unreachable(error) from None
        if not isinstance(size, int):
            raise ArchiveError("the server does not give the file's size; download it first")
        self.size = size

    def _locate(self) -> tuple[Any, str]:
        from fsspec.core import url_to_fs

        filesystem, path = url_to_fs(self._url)
        return filesystem, path

    def _read(self, offset: int, size: int) -> bytes:
        try:
            filesystem, path = self._locate()
            with filesystem.open(path, "rb", cache_type="none", size=self.size) as file:
                file.seek(offset)
                data: bytes = file.read(size)
        except Exception as error:
            raise _unreachable(error) from None
        return data


class PrefetchedStorage(Storage):
    """One range of another storage, fetched in one request."""

    def __init__(self, storage: Storage, offset: int, size: int) -> None:
        self._offset = offset
        self._data = storage.read(offset, size)
        self.size = offset + size

    def _read(self, offset: int, size: int) -> bytes:
        start = offset - self._offset
        return self._data[start : start + size]


def is_url(location: str) -> bool:
    return "://" in location and not os.path.exists(location)


def without_secrets(text: str) -> str:
    """The text with each URL's user, password and query left out, so that a message may show it."""
    return re.sub(r"://(?:[^/\s]*@)?([^?\s']*)[^\s']*", r"://\1", text)


def _unreachable(error: Exception) -> ArchiveError:
    if isinstance(error, FileNotFoundError):
        cause = str(error.__cause__ or "not found")
    elif "support range requests" in str(error):
        # fsspec's own advice is for programmers.
        cause = "the server does not answer range requests; download the file first"
    else:
        cause = str(error) or type(error).__name__
    return ArchiveError(f"cannot be fetched: {without_secrets(cause.splitlines()[0])}")
