"""The deflaters that programs use for BGZF and gzip, as this machine has them."""

import zlib
from collections.abc import Callable, Iterator

import deflate

from gzdvcf.container.schema import Deflater

LIBDEFLATE, ZLIB = b"libdeflate", b"zlib"
VERSIONS = {LIBDEFLATE: deflate.__version__.encode(), ZLIB: zlib.ZLIB_RUNTIME_VERSION.encode()}
"""That of libdeflate is the version of the package `deflate`, which bundles it."""

# The likeliest come first: the defaults of htslib with and without libdeflate, and of Picard.
_BLOCK_LEVELS = [
    (LIBDEFLATE, [7, 6]),
    (ZLIB, [6, 5]),
    (LIBDEFLATE, [1, 2, 3, 4, 5, 8, 9, 0]),
    (ZLIB, [1, 2, 3, 4, 7, 8, 9, 0]),
    (LIBDEFLATE, [10, 11, 12]),
]
# Not 0, whose bytes depend on the sizes of the writer's buffers.
_STREAM_LEVELS = [6, 9, 1, 5, 4, 2, 3, 7, 8]
_STREAM_READ_BYTES = 1 << 18


def block_deflaters(head: bytes) -> list[Deflater]:
    """Those to try on a BGZF block that starts so."""
    return [
        Deflater(library, VERSIONS[library], level, zlib.DEF_MEM_LEVEL * (library == ZLIB), False, head)
        for library, levels in _BLOCK_LEVELS
        for level in levels
    ]


def stream_deflaters(head: bytes) -> list[Deflater]:
    """Those to try on a member of plain gzip that starts so. Whether it flushes shows only at its end."""
    return [
        Deflater(ZLIB, VERSIONS[ZLIB], level, memory_level, False, head)
        for memory_level in (zlib.DEF_MEM_LEVEL, 9)
        for level in _STREAM_LEVELS
    ]


def is_known(deflater: Deflater, is_bgzf: bool) -> bool:
    known = (block_deflaters if is_bgzf else stream_deflaters)(deflater.head)
    return deflater._replace(version=VERSIONS.get(deflater.library, b""), flushes=False) in known


def deflate_block(deflater: Deflater, text: bytes | bytearray) -> bytes | bytearray:
    if deflater.library == LIBDEFLATE:
        return deflate.deflate_compress(text, deflater.level)
    stream = Stream(deflater)
    return stream.zlib.compress(text) + stream.ending(deflater.flushes)


class Stream:
    """zlib at work on one member. It is always fed in the same pieces, lest its bytes depend on them."""

    def __init__(self, deflater: Deflater) -> None:
        self.zlib = zlib.compressobj(deflater.level, zlib.DEFLATED, -zlib.MAX_WBITS, deflater.memory_level)
        self.checksum = 0

    def body(self, pieces: Callable[[int], Iterator[bytes]]) -> Iterator[bytes]:
        """Deflate the text, which `pieces` gives in the size that it is asked for."""
        for text in pieces(_STREAM_READ_BYTES):
            self.checksum = deflate.crc32(text, self.checksum)
            yield self.zlib.compress(text)

    def ending(self, flushes: bool) -> bytes:
        """The last bytes, of one kind or the other. Both may be asked for."""
        stream = self.zlib.copy()
        return (stream.flush(zlib.Z_SYNC_FLUSH) if flushes else b"") + stream.flush()
