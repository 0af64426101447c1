"""A file or a pipe as a stream of uncompressed bytes. The compression is told by content."""

import io
import os
import stat
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from gzdvcf.closable import Closable
from gzdvcf.errors import InputError
from gzdvcf.files import bgzf
from gzdvcf.files.chunk_file import ChunkFile
from gzdvcf.files.decompressors import UNPACKERS, DamagedStreamError, compression_of

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer, WriteableBuffer

_TAIL_BYTES = len(bgzf.END_MARKER)


class MadeText(NamedTuple):
    """An input that is no file: what messages call it, and its bytes."""

    name: str
    chunks: Iterator["ReadableBuffer"]


class InputStream(Closable):
    """The uncompressed bytes of a file, or of standard input for the path `-`.

    Every failure is an InputError that names the file.
    """

    def __init__(self, path: str | os.PathLike[str] | MadeText, accept_truncated: bool = False) -> None:
        self._accept_truncated = accept_truncated
        self.path: str | None = None
        """Where the stored bytes can be read again, if they are those of a regular file."""
        self.size: int | None = None
        """The size of such a file."""
        self.name = (
            path.name if isinstance(path, MadeText) else "standard input" if path == "-" else os.fspath(path)
        )
        try:
            self._stored = _StoredBytes(
                ChunkFile(path.chunks) if isinstance(path, MadeText) else self._open(os.fspath(path))
            )
        except OSError as error:
            raise unreadable(self.name, error) from None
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
        self._stored.close()

    @property
    def position(self) -> int:
        """How many stored bytes have been read."""
        return self._stored.position

    def read_chunk(self) -> bytes:
        """The next bytes, usually up to a megabyte. Empty only at the end."""
        chunk, self._pending = self._pending, b""
        return chunk or next(self._chunks, b"")

    def peek(self, size: int) -> bytes:
        """The next `size` bytes, or all that remain, without taking them."""
        while len(self._pending) < size and (chunk := next(self._chunks, b"")):
            self._pending += chunk
        return self._pending[:size]

    def _read_chunks(self) -> Iterator[bytes]:
        """Unpack the stored bytes, and then check a BGZF file's end marker."""
        try:
            yield from UNPACKERS[self.compression](self._stored)
        except EOFError:
            raise bgzf.truncated(self.name, self.compression) from None
        except DamagedStreamError as error:
            raise bgzf.damaged(self.name, str(error), self.compression) from None
        except OSError as error:
            raise unreadable(self.name, error) from None
        if self.compression == "BGZF" and not self._accept_truncated:
            bgzf.check_end_marker(self.name, self._stored.tail)


def unreadable(name: str, error: OSError) -> InputError:
    return InputError(f"{name}: cannot read it: {error.strerror or error}")


class _StoredBytes(io.RawIOBase):
    """The bytes of the file itself, with the first and the last few kept for inspection."""

    def __init__(self, file: io.RawIOBase) -> None:
        self._file = file
        self.position = 0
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
        self.tail = (self.tail + view[:count][-_TAIL_BYTES:])[-_TAIL_BYTES:]
        return count

    def close(self) -> None:
        self._file.close()
        super().close()
