"""Opens the bytes of an archive or another file by its path, its URL or `-`."""

import io
import os
import stat
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from gzdvcf.container.archive_reader import reading, without_advice
from gzdvcf.container.storage import FileStorage, Storage, is_url, without_secrets
from gzdvcf.errors import ArchiveError, InputError
from gzdvcf.files import encryption
from gzdvcf.files.chunk_file import ChunkFile
from gzdvcf.files.secrecy import Secrecy
from gzdvcf.limits import MIB

_HEADER_READ_BYTES = 4096


def display_name(location: str) -> str:
    """The archive's name for messages, without any secret of a URL."""
    if location == "-":
        return "standard input"
    return without_secrets(location) if is_url(location) else location


@contextmanager
def open_storage(location: str, secrecy: Secrecy, *, forgives: bool = False) -> Iterator[Storage]:
    """Open a file's bytes, or the plain ones if it is encrypted. `forgives` is as for `DecryptedStorage`."""
    with _locate(location, secrecy) as storage:
        with reading(display_name(location)):
            storage.remember_ends()
            if storage.read_up_to(0, len(encryption.MAGIC)) == encryption.MAGIC:
                storage = _decrypted(storage, secrecy, forgives)
        yield storage


@contextmanager
def open_input(path: str, secrecy: Secrecy) -> Iterator[Storage]:
    """As `open_storage`, for a VCF: its faults are those of an input."""
    with ExitStack() as resources:
        try:
            storage = resources.enter_context(open_storage(path, secrecy))
        except ArchiveError as error:
            raise InputError(without_advice(error)) from None
        yield _InputStorage(display_name(path), storage)


class _InputStorage(Storage):
    def __init__(self, name: str, storage: Storage) -> None:
        self._name, self._storage, self.size = name, storage, storage.size

    def _read(self, offset: int, size: int) -> bytes:
        try:
            return self._storage.read(offset, size)
        except ArchiveError as error:
            raise InputError(f"{self._name}: {error}.") from None


def _decrypted(storage: Storage, secrecy: Secrecy, forgives: bool) -> Storage:
    from gzdvcf.container.decrypted_storage import DecryptedStorage

    try:
        envelope = secrecy.unlock(io.BufferedReader(ChunkFile(storage.chunks(size=_HEADER_READ_BYTES))).read)
    except encryption.LockedError as error:
        raise ArchiveError(str(error)) from None
    return DecryptedStorage(storage, envelope, forgives=forgives)


@contextmanager
def _locate(location: str, secrecy: Secrecy) -> Iterator[Storage]:
    """An archive is read from its end, so one from a pipe is copied to a temporary file, as it comes."""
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
    from gzdvcf.container.temporary_storage import TemporaryStorage

    with TemporaryStorage(f"the temporary copy of {display_name(location)}", secrecy.is_on) as copy:
        with _os_errors(location), open(location if status else 0, "rb", closefd=bool(status)) as pipe:
            while chunk := pipe.read(MIB):
                copy.sink.write(chunk)
        yield copy.finish()


@contextmanager
def _os_errors(location: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise ArchiveError(f"{display_name(location)}: cannot be read: {error.strerror}") from None
