"""Opens an archive by its path, its URL or `-`."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager

from gzdvcf.container.archive_reader import reading
from gzdvcf.container.storage import FileStorage, Storage, is_url, without_secrets
from gzdvcf.errors import ArchiveError


def display_name(location: str) -> str:
    """The archive's name for messages, without any secret of a URL."""
    if location == "-":
        return "standard input"
    return without_secrets(location) if is_url(location) else location


@contextmanager
def open_storage(location: str) -> Iterator[Storage]:
    """Open an archive's bytes."""
    with _locate(location) as storage:
        with reading(display_name(location)):
            storage.remember_end()
        yield storage


@contextmanager
def _locate(location: str) -> Iterator[Storage]:
    """An archive is read from its end, so one from a pipe is copied to a temporary file."""
    if is_url(location):
        from gzdvcf.container.remote_storage import open_url

        with reading(display_name(location)):
            storage = open_url(location)
        yield storage
        return
    with _os_errors(location):
        path = os.path.realpath(location)
        status = None if location == "-" else os.stat(location)
    if status and stat.S_ISREG(status.st_mode) and os.path.isfile(path) and not path.startswith("/dev/fd/"):
        yield FileStorage(path, status.st_size)
        return
    import shutil
    import tempfile

    with _os_errors(location):
        copy = tempfile.NamedTemporaryFile(prefix="gzdvcf-", buffering=0)  # noqa: SIM115
    with copy:
        with (
            _os_errors(location),
            open(location if status else 0, "rb", closefd=bool(status)) as pipe,
            open(copy.name, "wb") as target,
        ):
            shutil.copyfileobj(pipe, target)
        yield FileStorage(copy.name, os.path.getsize(copy.name))


@contextmanager
def _os_errors(location: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise ArchiveError(f"{display_name(location)}: cannot be read: {error.strerror}") from None
