"""Each kind of compression: how it is told, and how it is unpacked in chunks of bounded size."""

import io
import re
from collections.abc import Callable, Generator, Iterator
from typing import Literal, Protocol

from gzdvcf.files import bgzf
from gzdvcf.limits import MIB

Compression = Literal["none", "BGZF", "RAZF", "gzip", "bzip2", "xz", "zstd"]

_CHUNK_BYTES = MIB
# zstandard cannot bound the output of a call, but the format does: to 32,768 times the input.
_ZSTD_FEED_BYTES = 2048
_ZSTD_SKIPPABLE_FRAME = b"\x2a\x4d\x18"
# A gzip header with an extra field of that name.
_RAZF_START = re.compile(rb"\x1f\x8b\x08\x04.{8}RAZF", re.DOTALL)
# Its index has four bytes for each 32 KiB of text.
_TEXT_PER_RAZF_INDEX_BYTE = 8192


class DamagedStreamError(Exception):
    """What each library's own exception becomes. Data that is cut short raises EOFError."""


def compression_of(head: bytes) -> Compression:
    """The kind of compression that a file's first bytes show."""
    if head.startswith(b"\x1f\x8b"):
        return "BGZF" if bgzf.is_block_start(head) else "RAZF" if _RAZF_START.match(head) else "gzip"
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
    """What the decompressors of bz2, lzma and isal have in common."""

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
        data, _ = yield from _member(stored, data, start(), failure)


def _member(
    stored: io.RawIOBase, data: bytes, member: _Decompressor, failure: type[Exception]
) -> Generator[bytes, None, tuple[bytes, int]]:
    """The text of one stream that starts with `data`. Returns what it read too far, and the text's size."""
    size = 0
    while not member.eof:
        if member.needs_input and not data and not (data := stored.read(_CHUNK_BYTES)):
            raise EOFError
        try:
            chunk, data = member.decompress(data, _CHUNK_BYTES), b""
        except failure as error:
            raise DamagedStreamError(error) from None
        if chunk:
            size += len(chunk)
            yield chunk
    return member.unused_data, size


def _razf(stored: io.RawIOBase) -> Iterator[bytes]:
    """The text of early samtools' RAZF, and of any gzip that is joined to it.

    RAZF is one gzip member and then an index, which ends with the sizes of the text and of the member.
    """
    from isal import igzip_lib

    def at_least(size: int, data: bytes) -> bytes:
        while len(data) < size and (more := stored.read(_CHUNK_BYTES)):
            data += more
        return data

    data = b""
    while data := at_least(bgzf.HEADER_BYTES, data):
        has_index = _RAZF_START.match(data)
        member = igzip_lib.IgzipDecompressor(igzip_lib.DECOMP_GZIP)
        data, size = yield from _member(stored, data, member, igzip_lib.IsalError)  # type: ignore[arg-type]
        if has_index:
            most = size // _TEXT_PER_RAZF_INDEX_BYTE + _CHUNK_BYTES
            data = at_least(most, data)
            if sizes := re.search(re.escape(size.to_bytes(8)) + rb"\0\0.{6}(?=\x1f\x8b|\Z)", data, re.DOTALL):
                data = data[sizes.end() :]
            elif len(data) < most:
                # Only the index is amiss, and the text has passed its checksum.
                return
            else:
                raise DamagedStreamError("its index has no end")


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
    "RAZF": _razf,
    "gzip": _gzip,
    "bzip2": _bzip2,
    "xz": _xz,
    "zstd": _zstd,
}
