"""Each kind of compression: how it is told, and how it is unpacked in chunks of bounded size."""

import io
from collections.abc import Callable, Iterator
from typing import Literal, Protocol

from gzdvcf.files import bgzf
from gzdvcf.limits import MIB

Compression = Literal["none", "BGZF", "gzip", "bzip2", "xz", "zstd"]

_CHUNK_BYTES = MIB
# zstandard cannot bound the output of a call, but the format does: to 32,768 times the input.
_ZSTD_FEED_BYTES = 2048
_ZSTD_SKIPPABLE_FRAME = b"\x2a\x4d\x18"


class DamagedStreamError(Exception):
    """What each library's own exception becomes. Data that is cut short raises EOFError."""


def compression_of(head: bytes) -> Compression:
    """The kind of compression that a file's first bytes show."""
    if head.startswith(b"\x1f\x8b"):
        return "BGZF" if bgzf.is_block_start(head) else "gzip"
    if head.startswith(b"BZh"):
        return "bzip2"
    if head.startswith(b"\xfd7zXZ\x00"):
        return "xz"
    if head.startswith(b"\x28\xb5\x2f\xfd") or head[1:4] == _ZSTD_SKIPPABLE_FRAME:
        return "zstd"
    return "none"


def _plain(stored: io.RawIOBase) -> Iterator[bytes]:
    while chunk := stored.read(_CHUNK_BYTES):
        yield chunk


def _gzip(stored: io.RawIOBase) -> Iterator[bytes]:
    """The text of gzip members, BGZF blocks included."""
    import gzip

    from isal import igzip, isal_zlib

    try:
        with igzip.IGzipFile(fileobj=stored, mode="rb") as members:  # type: ignore[no-untyped-call]
            while chunk := members.read(_CHUNK_BYTES):
                yield chunk
    except (gzip.BadGzipFile, isal_zlib.error) as error:  # type: ignore[misc]
        raise DamagedStreamError(error) from None


class _Decompressor(Protocol):
    """What the decompressors of bz2 and lzma have in common."""

    @property
    def eof(self) -> bool: ...
    @property
    def needs_input(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: bytes, /, max_length: int) -> bytes: ...


def _members(
    stored: io.RawIOBase, start: Callable[[], _Decompressor], failure: type[Exception]
) -> Iterator[bytes]:
    """The text of joined streams. The standard library's readers would skip a damaged one in silence."""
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
                raise DamagedStreamError(error) from None
            if chunk:
                yield chunk
        data = member.unused_data


def _bzip2(stored: io.RawIOBase) -> Iterator[bytes]:
    import bz2

    return _members(stored, bz2.BZ2Decompressor, OSError)


def _xz(stored: io.RawIOBase) -> Iterator[bytes]:
    import lzma

    return _members(stored, lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ), lzma.LZMAError)


def _zstd(stored: io.RawIOBase) -> Iterator[bytes]:
    """The text of zstd frames. zstandard's own reader would take a cut frame for the end of the file."""
    import zstandard

    # By default it refuses the windows of `zstd --long=31`.
    decompressor = zstandard.ZstdDecompressor(max_window_size=1 << zstandard.WINDOWLOG_MAX)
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
                raise DamagedStreamError(error) from None
            if chunk:
                yield chunk
        data = frame.unused_data


UNPACKERS: dict[Compression, Callable[[io.RawIOBase], Iterator[bytes]]] = {
    "none": _plain,
    "BGZF": _gzip,
    "gzip": _gzip,
    "bzip2": _bzip2,
    "xz": _xz,
    "zstd": _zstd,
}
