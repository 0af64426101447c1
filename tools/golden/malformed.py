"""One archive for each refusal. A name's first word says which kind of refusal it must get."""

from collections.abc import Iterator
from typing import Any

from gzdvcf.container import frames
from gzdvcf.container.msgpack_records import pack_record
from tools.golden.anatomy import Anatomy, Block, assemble

HUGE = 1 << 40


def flipped(data: bytes, offset: int) -> bytes:
    changed = bytearray(data)
    changed[offset] ^= 1
    return bytes(changed)


def with_block(anatomy: Anatomy, sections: list[list[bytes]] | None = None, **fields: Any) -> bytes:
    (block,) = anatomy.blocks
    changed = Block(block.description._replace(**fields), sections or block.sections)
    return assemble(anatomy._replace(blocks=[changed]))


def with_part(anatomy: Anatomy, **fields: Any) -> bytes:
    first, *others = anatomy.blocks[0].description.parts
    return with_block(anatomy, parts=[first._replace(**fields), *others])


def with_outline(anatomy: Anatomy, packed_outline: bytes) -> bytes:
    return with_block(anatomy, [[bytes([len(packed_outline)]) + packed_outline]])


def with_prologue(anatomy: Anatomy, **fields: Any) -> bytes:
    return assemble(anatomy._replace(prologue=anatomy.prologue._replace(**fields)))


def with_index(anatomy: Anatomy, **fields: Any) -> bytes:
    return assemble(anatomy._replace(index_record=anatomy.index_record._replace(**fields)))


def malformed_archives(plain: Anatomy, dual: Anatomy) -> Iterator[tuple[str, bytes]]:
    """Both are sound archives of one block."""
    sound = assemble(plain)
    body = sound[frames.PREAMBLE_BYTES :]
    yield "foreign-empty-file", b""
    yield "foreign-vcf", plain.prologue.header
    yield "foreign-text-mode-transfer", sound.replace(b"\r\n", b"\n")
    yield "foreign-version-0", frames.pack_preamble(frames.Preamble(major=0)) + body
    yield "newer-major-version", frames.pack_preamble(frames.Preamble(major=2)) + body
    yield "newer-required-feature", frames.pack_preamble(frames.Preamble(minor=1, features=1)) + body

    yield "damaged-magic-number", flipped(sound, 2)
    yield "damaged-version", flipped(sound, len(frames.MAGIC))
    yield "damaged-cut-in-preamble", sound[: frames.PREAMBLE_BYTES - 2]
    yield "damaged-cut-in-block", sound[: len(sound) // 2]
    yield "damaged-cut-in-trailer", sound[:-1]
    yield "damaged-bytes-after-end", sound + b"\n"
    yield (
        "damaged-bytes-inserted",
        sound.replace(frames.SYNC + frames.INDEX, b"\0" + frames.SYNC + frames.INDEX),
    )
    for name, kind in [("header", frames.HEADER), ("block", frames.BLOCK), ("section", frames.SECTION)]:
        yield f"damaged-{name}-checksum", flipped(sound, sound.index(frames.SYNC + kind) + 10)
    yield "damaged-index-checksum", flipped(sound, -frames.TRAILER_BYTES - 10)
    yield "damaged-index-outside-file", sound[: -frames.TRAILER_BYTES] + frames.pack_trailer(1 << 31)

    # The rest have true checksums on their frames.
    yield "damaged-record-too-short", assemble(plain, lambda record: pack_record(record[:2]))
    yield "damaged-record-of-wrong-type", with_prologue(plain, header=7)
    yield "damaged-huge-sample-count", with_prologue(plain, samples=HUGE)
    yield "damaged-huge-block", with_block(plain, text_bytes=HUGE)
    yield "damaged-unknown-origin", with_block(plain, origin=9)
    yield "damaged-unknown-part", with_part(plain, kind=9)
    yield "damaged-row-count", with_part(plain, rows=1)
    yield "damaged-lines-checksum", with_part(plain, lines_checksum=1)
    yield "damaged-text-checksum", with_block(plain, text_checksum=1)
    yield "damaged-md5", with_index(plain, md5=bytes(16))
    yield "damaged-missing-tile", with_block(plain, [plain.blocks[0].sections[0][:1]])
    yield "damaged-unknown-text-codec", with_outline(plain, b"\x07x")
    yield "damaged-huge-text", with_outline(plain, b"\xfd\xff\xff\xff\x0f")
    # A zstd frame that claims 16 bytes and holds a run of 128 KiB.
    yield "damaged-compression-bomb", with_outline(plain, b"\x41\x00\x38\x03\x00\x10x")
    yield "damaged-dual-setup", with_prologue(dual, lift_settings=b"\x90")
    yield "damaged-marks-cut-short", with_part(dual, marks=dual.blocks[0].description.parts[0].marks[:-1])
    yield "damaged-layout", with_block(dual, layout=b"\x04\x09")


def from_later_minor_version(anatomy: Anatomy) -> bytes:
    """A sound archive whose records have a field that version 1.0 does not know."""
    archive = assemble(anatomy, lambda record: pack_record((*record, [b"later"])))
    return frames.pack_preamble(frames.Preamble(minor=1)) + archive[frames.PREAMBLE_BYTES :]
