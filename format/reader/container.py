"""The preamble, the frames and their records. This reader walks the frames from the front."""

from collections.abc import Iterator
from typing import Any, NamedTuple, TypeVar
from zlib import crc32

import msgpack

from format.reader.cursor import Cursor, require
from format.reader.packed_text import unpack_text

MAGIC = b"\x89GZDVCF\r\n\x1a\n"
SYNC = b"\xd7\xc5\xf1"
HELD, DATA, RESTORED = range(3)
SOURCE_PART = 6
INPUT_FILE = 12
"""The place of that field in the index."""

Record = TypeVar("Record")

KNOWN_FEATURES = 2 | 4 | 8 | 16 | 32 | 64 | 128


class Prologue(NamedTuple):
    header: bytes
    samples: int
    level: bytes
    prints_line_numbers: bool
    held_runs: list[list[int]]
    lift_settings: bytes


class Part(NamedTuple):
    kind: int
    rows: int
    lines_checksum: int
    ends_need_samples: bool
    marks: bytes
    sections: list[Any]
    """Refs in the file. `read_container` puts the sections' payloads in their place."""


class Block(NamedTuple):
    origin: int
    first_ordinal: int
    text_bytes: int
    text_checksum: int
    layout: bytes
    parts: list[Any]


class Index(NamedTuple):
    prologue: list[int]
    blocks: list[Any]
    contigs: list[Any]
    text_bytes: int
    malformed_lines: int
    md5: bytes
    dual_records: list[int]
    reasons: dict[bytes, int]
    field_bytes: dict[bytes, int]
    lift_statistics: bytes


class Frame(NamedTuple):
    kind: bytes
    payload: bytes
    ref: list[int]


class Container(NamedTuple):
    prologue: Prologue
    blocks: list[Block]
    index_record: Index
    input_file: list[Any]
    """Its MD5, its plan, and the Refs of the kept bytes."""
    kept: bytes


def as_record(kind: type[Record], fields: list[Any]) -> Record:
    """Fields past the known ones come from a later minor version."""
    known = len(kind.__annotations__)
    require(len(fields) >= known, "a record lacks fields")
    return kind(*fields[:known])


def read_preamble(file: Cursor) -> None:
    require(file.take(len(MAGIC)) == MAGIC, "not a gzdvcf archive")
    major, _minor, features = file.fixed(1), file.fixed(1), file.fixed(2)
    require(crc32(file.data[: file.at]) == file.fixed(4), "the preamble is damaged")
    require(major <= 1 and not features & ~KNOWN_FEATURES, "made by a newer version")
    require(major == 1, "older than any released format")


def read_frames(file: Cursor) -> Iterator[Frame]:
    while not file.done:
        start = file.at
        require(file.take(len(SYNC)) == SYNC, "a frame is missing")
        kind = file.take(1)
        payload = file.take(file.varint())
        checksum = crc32(file.data[start : file.at])
        require(checksum == file.fixed(4), "a frame fails its checksum")
        yield Frame(kind, payload, [file.at - start, checksum])


def read_container(data: bytes) -> Container:
    file = Cursor(data)
    read_preamble(file)
    frames = list(read_frames(file))
    require([frame.kind for frame in frames[-2:]] == [b"I", b"E"], "the index or the trailer is missing")
    *body, index_frame, trailer = frames
    require(Cursor(trailer.payload).fixed(4) == index_frame.ref[0], "the trailer misses the index")
    fields = msgpack.unpackb(unpack_text(index_frame.payload))
    index = as_record(Index, fields)
    input_file: list[Any] = fields[INPUT_FILE][:3] if len(fields) > INPUT_FILE else [b"", b"", []]
    remaining = iter(body)

    def payload_of(kind: bytes, ref: list[int]) -> bytes:
        frame = next(remaining, trailer)
        require((frame.kind, frame.ref) == (kind, ref[:2]), "a frame is not the one that was written there")
        return frame.payload

    prologue = as_record(Prologue, msgpack.unpackb(unpack_text(payload_of(b"H", index.prologue))))
    blocks = []
    for entry in index.blocks:
        block = as_record(Block, msgpack.unpackb(payload_of(b"B", entry[0])))
        parts = [as_record(Part, fields) for fields in block.parts]
        require(
            block.origin <= RESTORED and all(part.kind <= SOURCE_PART for part in parts), "an unknown kind"
        )
        parts = [part._replace(sections=[payload_of(b"S", ref) for ref in part.sections]) for part in parts]
        blocks.append(block._replace(parts=parts))
    kept = b"".join(payload_of(b"K", ref) for ref in input_file[2])
    if len(blocks) > 1:
        payload_of(b"H", index.prologue)
    require(next(remaining, None) is None, "the index does not list every frame")
    return Container(prologue, blocks, index, input_file, kept)
