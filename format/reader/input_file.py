"""The input file itself, from its text and its plan."""

import struct
import zlib
from hashlib import md5
from typing import NamedTuple

import msgpack

from format.reader.container import Container, as_record
from format.reader.cursor import Cursor, FormatError, require
from format.reader.packed_text import unpack_text


class Plan(NamedTuple):
    size: int
    modified: int
    suffix: bytes
    is_bgzf: bool
    deflaters: list[list[object]]
    runs: list[list[int]]


class Deflater(NamedTuple):
    library: bytes
    version: bytes
    level: int
    memory_level: int
    flushes: bool
    head: bytes


def deflated(deflater: Deflater, text: bytes) -> bytes:
    if deflater.library == b"libdeflate":
        try:
            import deflate
        except ImportError:
            raise FormatError("this file needs libdeflate, from the package deflate") from None
        return bytes(deflate.deflate_compress(text, deflater.level))
    require(deflater.library == b"zlib", "an unknown deflater")
    stream = zlib.compressobj(deflater.level, zlib.DEFLATED, -15, deflater.memory_level)
    return (
        stream.compress(text)
        + (stream.flush(zlib.Z_SYNC_FLUSH) if deflater.flushes else b"")
        + stream.flush()
    )


def member(deflater: Deflater, text: bytes, is_bgzf: bool) -> bytes:
    rest = deflated(deflater, text) + struct.pack("<II", zlib.crc32(text), len(text) % 2**32)
    return deflater.head + (struct.pack("<H", len(deflater.head) + len(rest) + 1) if is_bgzf else b"") + rest


def input_file(container: Container, original: bytes) -> bytes:
    digest, packed, _ = container.input_file
    require(bool(packed), "it has no plan of its input file")
    plan = as_record(Plan, msgpack.unpackb(unpack_text(packed)))
    text, kept = Cursor(original), Cursor(container.kept)
    pieces = [] if plan.runs else [original]
    for number, text_bytes, by_lines, size, *_ in plan.runs:
        if number == 0:
            text.take(text_bytes)
            pieces.append(kept.take(size))
            continue
        deflater = as_record(Deflater, plan.deflaters[number - 1])
        for _ in range(size):
            ahead = original[text.at : text.at + text_bytes]
            lines = ahead.rfind(b"\n") + 1 if by_lines else 0
            pieces.append(member(deflater, text.take(lines or len(ahead)), plan.is_bgzf))
    file = b"".join(pieces)
    require(md5(file).digest() == digest, "the file that is rebuilt lacks the MD5 of the input")
    return file
