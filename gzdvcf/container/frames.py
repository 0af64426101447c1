"""The fixed parts of the file: its preamble, the frames that hold everything else, and its trailer."""

import struct
from enum import IntFlag
from typing import NamedTuple

from isal.isal_zlib import crc32

from gzdvcf.errors import ArchiveError, DamagedArchiveError, LimitError, NewerArchiveError
from gzdvcf.limits import MAX_FRAME_BYTES

# A transfer in text mode changes the high bit, a line end or the end-of-file character.
MAGIC = b"\x89GZDVCF\r\n\x1a\n"
MAJOR_VERSION = 1
MINOR_VERSION = 1
"""That of a dual archive, and of a plain one that has a feature. Any other says that it is of 1.0."""


class Feature(IntFlag):
    """What a reader must know of, or it would misread the archive. The bit of value 1 is never assigned."""

    RULES_1_1 = 2
    """A rule has a RendAlg that came with format 1.1, or renames a tag of local alleles."""
    OVERRIDES = 4
    """A mark has overrides, or lets RendAlg G go beyond ploidy 2."""
    REARRANGEMENTS = 8
    """A record with a symbolic allele or a breakend is rescued."""
    PREPARED = 16
    """Records were joined or filled, so the renditions have other lines than the source."""
    PATCHED_SOURCE = 32
    """A source's record ended in spaces, which its stored line lacks."""
    TABLES_1_1 = 64
    """A table uses the wide coder, or a text that copies from another."""
    KEPT_BYTES = 128
    """Frames hold stretches of the input file that no deflater makes again."""


SYNC = b"\xd7\xc5\xf1"
HEADER = b"H"
BLOCK = b"B"
SECTION = b"S"
KEPT = b"K"
INDEX = b"I"
END = b"E"

_PREAMBLE = struct.Struct(f"<{len(MAGIC)}sBBH")
_UINT32 = struct.Struct("<I")
_TAG_BYTES = len(SYNC) + 1
MAX_HEAD_BYTES = _TAG_BYTES + 5
MAX_WHOLE_BYTES = MAX_HEAD_BYTES + MAX_FRAME_BYTES + _UINT32.size
PREAMBLE_BYTES = _PREAMBLE.size + _UINT32.size
TRAILER_BYTES = _TAG_BYTES + 1 + 2 * _UINT32.size


class Preamble(NamedTuple):
    """The format's version, and the bits of the features that a reader must know."""

    major: int = MAJOR_VERSION
    minor: int = 0
    features: int = 0


class FrameRef(NamedTuple):
    """A frame's size and checksum, by which a sound frame in the wrong place is not believed."""

    size: int
    checksum: int


def pack_preamble(preamble: Preamble) -> bytes:
    fields = _PREAMBLE.pack(MAGIC, *preamble)
    return fields + _UINT32.pack(crc32(fields))


def unpack_preamble(start: bytes) -> Preamble:
    """Read the first `PREAMBLE_BYTES` of a file, or all of a shorter one."""
    if not start.startswith(MAGIC):
        raise _explain_magic(start)
    if len(start) < PREAMBLE_BYTES or start[_PREAMBLE.size :] != _UINT32.pack(crc32(start[: _PREAMBLE.size])):
        raise DamagedArchiveError("the preamble is damaged or cut short")
    _, major, minor, features = _PREAMBLE.unpack_from(start)
    if major > MAJOR_VERSION or features & ~sum(Feature):
        raise NewerArchiveError(f"made by a newer version of gzdvcf (format {major}.{minor}); upgrade gzdvcf")
    if major < MAJOR_VERSION:
        raise ArchiveError(f"format {major}.{minor} is older than any that gzdvcf has released")
    return Preamble(major, minor, features)


def _explain_magic(start: bytes) -> ArchiveError:
    """The error for a file that does not start with the magic number, with the likely cause."""
    if not start:
        return ArchiveError("the file is empty, not a gzdvcf archive")
    if MAGIC.startswith(start):
        return DamagedArchiveError("the file is cut short inside its magic number")
    if sum(found != expected for found, expected in zip(start, MAGIC, strict=False)) == 1 and len(start) > 4:
        return DamagedArchiveError("the magic number is damaged")
    if b"GZDVCF" in start:
        return ArchiveError("the magic number was changed, as by a transfer in text mode; copy it as binary")
    if start.startswith((b"##", b"\x1f\x8b", b"BCF")):
        return ArchiveError("not a gzdvcf archive; if it is a VCF, `gzdvcf compress` makes one from it")
    return ArchiveError("not a gzdvcf archive")


def pack_frame(kind: bytes, payload: bytes) -> bytes:
    """A whole frame: its tag, the payload's length, the payload, and their checksum."""
    length = len(payload)
    if length > MAX_FRAME_BYTES:
        raise LimitError(f"a frame of {length:,} bytes is past the limit of {MAX_FRAME_BYTES:,}")
    head = bytearray(SYNC + kind)
    while length >= 0x80:
        head.append(length & 0x7F | 0x80)
        length >>= 7
    head.append(length)
    return b"".join((head, payload, _UINT32.pack(crc32(payload, crc32(head)))))


def refer_to(frame: bytes) -> FrameRef:
    return FrameRef(len(frame), int.from_bytes(frame[-_UINT32.size :], "little"))


def measure_frame(start: bytes) -> tuple[int, int]:
    """Where the payload begins and where the frame ends, by what its first bytes claim."""
    length = 0
    for place, byte in enumerate(start[_TAG_BYTES:MAX_HEAD_BYTES]):
        length |= (byte & 0x7F) << 7 * place
        if byte < 0x80 and length <= MAX_FRAME_BYTES:
            payload_start = _TAG_BYTES + place + 1
            return payload_start, payload_start + length + _UINT32.size
    raise DamagedArchiveError("a frame has an impossible length")


def unpack_frame(kind: bytes, frame: bytes, expected: FrameRef | None = None) -> bytes:
    """The payload of `frame`, which must be one whole, sound frame of that kind."""
    payload_start, size = measure_frame(frame)
    if size != len(frame) or not frame.startswith(SYNC + kind):
        raise DamagedArchiveError("a frame has the wrong tag or length")
    found = refer_to(frame)
    if crc32(memoryview(frame)[: -_UINT32.size]) != found.checksum:
        raise DamagedArchiveError("a frame fails its checksum")
    if expected is not None and found != expected:
        raise DamagedArchiveError("a frame is not the one that was written there")
    return frame[payload_start : -_UINT32.size]


def pack_trailer(index_size: int) -> bytes:
    return pack_frame(END, _UINT32.pack(index_size))


def unpack_trailer(trailer: bytes) -> int:
    """The size of the index frame, which stands just before the trailer."""
    try:
        return int.from_bytes(unpack_frame(END, trailer), "little")
    except DamagedArchiveError:
        raise DamagedArchiveError("the end marker is missing: the file is cut short or damaged") from None
