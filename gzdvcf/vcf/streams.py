"""A file or a pipe as a stream of uncompressed bytes. The compression is told by content."""

import io
import os
import stat
import sys
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Literal, Protocol, Self

from gzdvcf.errors import InputError
from gzdvcf.limits import MIB
from gzdvcf.vcf import bgzf

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

Compression = Literal["none", "BGZF", "gzip", "bzip2", "xz", "zstd"]

_CHUNK_BYTES = MIB
_TAIL_BYTES = len(bgzf.END_MARKER)
# zstandard cannot bound the output of a call, but the format does: to 32,768 times the input.
_ZSTD_FEED_BYTES = 2048
_ZSTD_SKIPPABLE_FRAME = b"\x2a\x4d\x18"


def compression_of(head: bytes) -> Compression:
    if head.startswith(b"\x1f\x8b"):
        return "BGZF" if bgzf.is_block_start(head) else "gzip"
    if head.startswith(b"BZh"):
        return "bzip2"
    if head.startswith(b"\xfd7zXZ\x00"):
        return "xz"
    if head.startswith(b"\x28\xb5\x2f\xfd") or head[1:4] == _ZSTD_SKIPPABLE_FRAME:
        return "zstd"
    return "none"


class InputStream:
    """Every failure is an InputError that names the file. The path `-` is standard input."""

    def __init__(self, path: str | os.PathLike[str], accept_truncated: bool = False) -> None:
        self.path = os.fspath(path)
        self.name = "standard input" if self.path == "-" else self.path
        self._accept_truncated = accept_truncated
        try:
            self._stored = _StoredBytes(self.path)
        except OSError as error:
            raise unreadable(self.name, error) from None
        self.compression = compression_of(self._stored.head)
        self.size = self._stored.size
        """The size of a regular file as it is stored; None for a pipe."""
        self._chunks = self._read_chunks()
        self._pending = b""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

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
        try:
            yield from _DECODERS[self.compression](self._stored)
        except EOFError:
            raise bgzf.truncated(self.name, self.compression) from None
        except _DamagedStreamError as error:
            raise bgzf.damaged(self.name, str(error), self.compression) from None
        except OSError as error:
            raise unreadable(self.name, error) from None
        if self.compression == "BGZF" and not self._accept_truncated:
            bgzf.check_end_marker(self.name, self._stored.tail)


def unreadable(name: str, error: OSError) -> InputError:
    return InputError(f"{name}: cannot read it: {error.strerror or error}")


class _DamagedStreamError(Exception):
    """What each library's own exception becomes."""


class _StoredBytes(io.RawIOBase):
    """The bytes of the file itself, with the first and the last few kept for inspection."""

    def __init__(self, path: str) -> None:
        self._file = io.FileIO(sys.stdin.fileno(), closefd=False) if path == "-" else io.FileIO(path)
        status = os.fstat(self._file.fileno())
        self.size = status.st_size if stat.S_ISREG(status.st_mode) else None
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
        count = len(replayed) or self._file.readinto(view)
        self.position += count
        self.tail = (self.tail + view[:count][-_TAIL_BYTES:])[-_TAIL_BYTES:]
        return count

    def close(self) -> None:
        if hasattr(self, "_file"):
            self._file.close()
        super().close()


def _plain(stored: _StoredBytes) -> Iterator[bytes]:
    while chunk := stored.read(_CHUNK_BYTES):
        yield chunk


def _gzip(stored: _StoredBytes) -> Iterator[bytes]:
    import gzip

    from isal import igzip, isal_zlib

    try:
        with igzip.IGzipFile(fileobj=stored, mode="rb") as members:  # type: ignore[no-untyped-call]
            while chunk := members.read(_CHUNK_BYTES):
                yield chunk
    except (gzip.BadGzipFile, isal_zlib.error) as error:  # type: ignore[misc]
        raise _DamagedStreamError(error) from None


class _Decompressor(Protocol):
    @property
    def eof(self) -> bool: ...
    @property
    def needs_input(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: bytes, /, max_length: int) -> bytes: ...


def _members(
    stored: _StoredBytes, start: Callable[[], _Decompressor], failure: type[Exception]
) -> Iterator[bytes]:
    """Joined streams, one after another. The standard library's readers skip a damaged one in silence."""
    data = b""
    while data or (data := stored.read(_CHUNK_BYTES)):
        if not (data := data.lstrip(b"\0")):
            continue
        member = start()
        while not member.eof:
            if member.needs_input and not data and not (data := stored.read(_CHUNK_BYTES)):
                raise EOFError
            try:
                chunk, data = member.decompress(data, _CHUNK_BYTES), b""
            except failure as error:
                raise _DamagedStreamError(error) from None
            if chunk:
                yield chunk
        data = member.unused_data


def _bzip2(stored: _StoredBytes) -> Iterator[bytes]:
    import bz2

    return _members(stored, bz2.BZ2Decompressor, OSError)


def _xz(stored: _StoredBytes) -> Iterator[bytes]:
    import lzma

    return _members(stored, lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ), lzma.LZMAError)


def _zstd(stored: _StoredBytes) -> Iterator[bytes]:
    """zstandard's own reader takes a cut frame for the end of the file."""
    import zstandard

    decompressor = zstandard.ZstdDecompressor()
    buffered = io.BufferedReader(stored, _CHUNK_BYTES)
    data = b""
    while data or (data := buffered.read(_ZSTD_FEED_BYTES)):
        frame = decompressor.decompressobj()
        while not frame.eof:
            if not data and not (data := buffered.read(_ZSTD_FEED_BYTES)):
                raise EOFError
            try:
                chunk, data = frame.decompress(data), b""
            except zstandard.ZstdError as error:
                raise _DamagedStreamError(error) from None
            if chunk:
                yield chunk
        data = frame.unused_data


_DECODERS: dict[Compression, Callable[[_StoredBytes], Iterator[bytes]]] = {
    "none": _plain,
    "BGZF": _gzip,
    "gzip": _gzip,
    "bzip2": _bzip2,
    "xz": _xz,
    "zstd": _zstd,
}
