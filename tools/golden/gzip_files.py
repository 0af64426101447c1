"""Compressed files that between them use each deflater at each level. They owe nothing to the package."""

import struct
import zlib
from collections.abc import Iterable
from itertools import cycle

import deflate

BGZF_HEAD = bytes.fromhex("1f8b08040000000000ff060042430200")
GZIP_HEAD = bytes.fromhex("1f8b0808015c6b6a00ff") + b"calls.vcf\0"
BLOCK_BYTES = 0xFF00


def by_zlib(text: bytes, level: int, memory: int = 8, flushes: bool = False, strategy: int = 0) -> bytes:
    stream = zlib.compressobj(level, zlib.DEFLATED, -15, memory, strategy)
    return stream.compress(text) + (stream.flush(zlib.Z_SYNC_FLUSH) if flushes else b"") + stream.flush()


def by_libdeflate(text: bytes, level: int) -> bytes:
    return bytes(deflate.deflate_compress(text, level))


def by_nothing_known(text: bytes) -> bytes:
    return by_zlib(text, 6, strategy=zlib.Z_HUFFMAN_ONLY)


def member(text: bytes, payload: bytes, head: bytes = GZIP_HEAD) -> bytes:
    return head + payload + struct.pack("<II", zlib.crc32(text), len(text))


def block(text: bytes, payload: bytes) -> bytes:
    return member(text, payload, BGZF_HEAD + struct.pack("<H", len(payload) + 25))


def bgzf(blocks: Iterable[bytes]) -> bytes:
    return b"".join(blocks) + block(b"", b"\3\0")


def cut(text: bytes, size: int) -> list[bytes]:
    return [text[start : start + size] for start in range(0, len(text), size)]


def cut_by_lines(text: bytes) -> list[bytes]:
    """As bcftools fills its blocks."""
    pieces = [b""]
    for line in text.splitlines(keepends=True):
        if len(pieces[-1]) + len(line) > BLOCK_BYTES:
            pieces.append(b"")
        pieces[-1:] = cut(pieces[-1] + line, BLOCK_BYTES)
    return pieces


def bgzf_of_every_level(text: bytes) -> bytes:
    """A block of whole lines, one that must be kept, and then the rest shared among all the levels."""
    first = cut_by_lines(text)[0]
    odd, rest = text[len(first) : len(first) + 400], text[len(first) + 400 :]
    ways = [*((by_libdeflate, level) for level in range(13)), *((by_zlib, level) for level in range(10))]
    pieces = zip(cut(rest, len(rest) // len(ways) + 1), cycle(ways))
    blocks = [block(piece, way(piece, level)) for piece, (way, level) in pieces]
    return bgzf([block(first, by_libdeflate(first, 7)), block(odd, by_nothing_known(odd)), *blocks])


def gzip_of_every_level(text: bytes) -> bytes:
    """Members with and without a last flush, and then some padding."""
    pieces = enumerate(cut(text, len(text) // 9 + 1), 1)
    members = (
        member(piece, by_zlib(piece, level, 8 + level // 8, level % 2 == 0)) for level, piece in pieces
    )
    return b"".join(members) + bytes(20)
