"""A file or a pipe as a stream of uncompressed bytes. The compression is told by content."""

import io
import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

from gzdvcf.closable import Closable
from gzdvcf.errors import InputError
from gzdvcf.files import bgzf, encryption
from gzdvcf.files.chunk_file import ChunkFile
from gzdvcf.files.decompressors import UNPACKERS, DamagedStreamError, compression_of
from gzdvcf.files.secrecy import Secrecy
from gzdvcf.limits import MIB

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer, WriteableBuffer

_TAIL_BYTES = len(bgzf.END_MARKER)


class MadeText(NamedTuple):
    """An input that is no file: what messages call it, and its bytes."""

    name: str
    chunks: Iterator["ReadableBuffer"]


class InputStream(Closable):
    """The uncompressed bytes of a file, or of standard input for the path `-`.

    An encrypted file is decrypted first. `on_stored` is shown the bytes after that, and before unpacking.
    Every failure is an InputError that names the file.
    """

    def __init__(
        self,
        path: str | os.PathLike[str] | MadeText,
        accept_truncated: bool = False,
        secrecy: Secrecy | None = None,
        on_stored: Callable[[memoryview], object] | None = None,
    ) -> None:
        self._accept_truncated = accept_truncated
        self.path: str | None = None
        """Where the stored bytes can be read again, if they are those of a regular file."""
        self.size: int | None = None
        """The size of such a file."""
        self.name = (
            path.name if isinstance(path, MadeText) else "standard input" if path == "-" else os.fspath(path)
        )
        try:
            self._file = self._stored = _StoredBytes(
                ChunkFile(path.chunks) if isinstance(path, MadeText) else self._open(os.fspath(path))
            )
        except OSError as error:
            raise unreadable(self.name, error) from None
        self.is_encrypted = self._file.head.startswith(encryption.MAGIC)
        if self.is_encrypted:
            self.path = None
            try:
                with self._explaining():
                    self._stored = _StoredBytes(ChunkFile(self._decrypted(secrecy or Secrecy())))
            except BaseException:
                self.close()
                raise
        self._stored.on_read = on_stored
        self.compression = compression_of(self._stored.head)
        self._chunks = self._read_chunks()
        self._pending = b""

    def _open(self, path: str) -> io.RawIOBase:
        if path == "-" and sys.stdin is None:
            raise OSError("it is closed")
        file = io.FileIO(sys.stdin.fileno(), closefd=False) if path == "-" else io.FileIO(path)
        if stat.S_ISREG((status := os.fstat(file.fileno())).st_mode):
            self.path, self.size = None if path == "-" else path, status.st_size
        return file

    def close(self) -> None:
        self._file.close()

    @property
    def position(self) -> int:
        """How many stored bytes have been read."""
        return self._file.position

    def read_chunk(self) -> bytes:
        """The next bytes, usually up to a megabyte. Empty only at the end."""
        chunk, self._pending = self._pending, b""
        return chunk or next(self._chunks, b"")

    def peek(self, size: int) -> bytes:
        """The next `size` bytes, or all that remain, without taking them."""
        while len(self._pending) < size and (chunk := next(self._chunks, b"")):
            self._pending += chunk
        return self._pending[:size]

    def _decrypted(self, secrecy: Secrecy) -> Iterator[bytearray]:
        read = io.BufferedReader(self._file).read
        return encryption.decrypted(read, secrecy.unlock(read))

    def _read_chunks(self) -> Iterator[bytes]:
        """Unpack the stored bytes, and then look for signs that their end is missing."""
        stored = self._stored
        with self._explaining():
            try:
                yield from UNPACKERS[self.compression](stored)
            except EOFError:
                raise bgzf.truncated(self.name, self.compression) from None
            except DamagedStreamError as error:
                raise bgzf.damaged(self.name, str(error), self.compression) from None
            while stored.on_read and stored.read(MIB):
                pass
        if self._accept_truncated:
            return
        if self.compression == "BGZF":
            bgzf.check_end_marker(self.name, stored.tail)
        # Crypt4GH itself cannot tell a cut between two segments.
        ends_a_segment = self.is_encrypted and stored.position % encryption.SEGMENT_BYTES == 0
        if ends_a_segment and self.compression == "none" and stored.tail and not stored.tail.endswith(b"\n"):
            raise InputError(
                f"{self.name}: it ends with an encrypted segment and in the middle of a line, so it is "
                "probably cut short. If you know that it is whole, pass --accept-truncated."
            )

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except encryption.LockedError as error:
            raise InputError(f"{self.name}: {error}.") from None
        except OSError as error:
            raise unreadable(self.name, error) from None


def unreadable(name: str, error: OSError) -> InputError:
    return InputError(f"{name}: cannot read it: {error.strerror or error}")


class _StoredBytes(io.RawIOBase):
    """The bytes of the file itself, with the first and the last few kept for inspection."""

    def __init__(self, file: io.RawIOBase) -> None:
        self._file = file
        self.position = 0
        self.on_read: Callable[[memoryview], object] | None = None
        self.head = self.tail = b""
        while len(self.head) < bgzf.HEADER_BYTES and (
            more := self._file.read(bgzf.HEADER_BYTES - len(self.head))
        ):
            self.head += more

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        view = memoryview(buffer)
        replayed = self.head[self.position : self.position + len(view)]
        view[: len(replayed)] = replayed
        count = len(replayed) or self._file.readinto(view) or 0
        self.position += count
        if self.on_read:
            self.on_read(view[:count])
        self.tail = (self.tail + view[:count][-_TAIL_BYTES:])[-_TAIL_BYTES:]
        return count

    def close(self) -> None:
        self._file.close()
        super().close()
