"""The storage of an archive at a URL: on an HTTP server, or wherever else fsspec reaches."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from gzdvcf.container.storage import Storage, changed, without_secrets
from gzdvcf.errors import ArchiveError, install_advice

_BACKENDS = {"s3": "s3fs", "s3a": "s3fs", "gs": "gcsfs", "gcs": "gcsfs", "az": "adlfs", "abfs": "adlfs"}
"""The package that a scheme needs. Each brings fsspec with it."""


def open_url(url: str) -> Storage:
    return HttpStorage(url) if _scheme(url) in ("http", "https") else FsspecStorage(url)


class HttpStorage(Storage):
    """A file on a server that answers range requests."""

    slow_to_seek = True

    def __init__(self, url: str) -> None:
        self._url = url
        with _fetching(self._url):
            from gzdvcf.container.http_ranges import fetch_range

            _, size, self._version = fetch_range(url, 0, 1, is_first=True)
        self.size = _known(size)

    def check_unchanged(self) -> None:
        super().check_unchanged()
        if self.size and self._fetch(0, 1)[1] != self._version:
            raise changed()

    def _read(self, offset: int, size: int) -> bytes:
        # The version is not compared here: mirrors give one file several, and checksums guard the data.
        return self._fetch(offset, size)[0]

    def _fetch(self, offset: int, size: int) -> tuple[bytes, str | None]:
        with _fetching(self._url):
            from gzdvcf.container.http_ranges import fetch_range

            reply = fetch_range(self._url, offset, size)
        if reply.file_size not in (None, self.size):
            raise changed()
        return reply.data, reply.version


class FsspecStorage(Storage):
    """A file in an object store or the like, whose backend does its own retrying."""

    slow_to_seek = True

    def __init__(self, url: str) -> None:
        self._url = url
        with _fetching(self._url):
            filesystem, path = self._locate()
            size = filesystem.size(path)
        self.size = _known(size)

    def _locate(self) -> tuple[Any, str]:
        from fsspec.core import url_to_fs

        filesystem, path = url_to_fs(self._url)
        return filesystem, path

    def _read(self, offset: int, size: int) -> bytes:
        with _fetching(self._url):
            filesystem, path = self._locate()
            with filesystem.open(path, "rb", cache_type="none", size=self.size) as file:
                file.seek(offset)
                data: bytes = file.read(size)
        return data


def _scheme(url: str) -> str:
    return url.partition("://")[0].lower()


def _missing_package(scheme: str, error: ImportError) -> str:
    if package := _BACKENDS.get(scheme):
        return f"{scheme}:// needs {package}. Install it with pip install {package}"
    if (error.name or "").partition(".")[0] in ("fsspec", "aiohttp"):
        return f"URLs need fsspec and aiohttp ({error}). {install_advice('remote')}"
    return f"{scheme}:// needs another package: {error}"


def _known(size: object) -> int:
    if not isinstance(size, int):
        raise ArchiveError("the server does not give the file's size; download it first")
    return size


@contextmanager
def _fetching(url: str) -> Iterator[None]:
    """Report a failure without the URL's secrets. Each backend has its own exceptions, so all are caught."""
    try:
        yield
    except ImportError as error:
        raise ArchiveError(_missing_package(_scheme(url), error)) from None
    except Exception as error:
        cause = str(error.__cause__ or "not found") if isinstance(error, FileNotFoundError) else str(error)
        first_line = (cause or type(error).__name__).splitlines()[0]
        raise ArchiveError(f"cannot be fetched: {without_secrets(first_line)}") from None
