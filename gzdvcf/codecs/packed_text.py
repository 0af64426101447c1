"""The general codec, for any bytes that have no model of their own."""

from typing import TYPE_CHECKING

import zstandard

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.codecs.coders.mixed_text import decode_text, encode_text
from gzdvcf.codecs.level import Level
from gzdvcf.codecs.varint import Reader, check, write_number
from gzdvcf.errors import DamagedArchiveError, LimitError
from gzdvcf.limits import MAX_BLOCK_BYTES, MAX_MIXED_TEXT_BYTES

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

STORED, ZSTD, MIXED = range(3)

_ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"
_ZSTD_LEVELS = {"fast": 1, "default": 6, "best": 12}
# Megabytes of annotations would take the default level a sixth of its time.
_BULK_BYTES = 1 << 20
_BULK_ZSTD_LEVELS = _ZSTD_LEVELS | {"default": 3}
_TOO_SHORT_TO_CODE = 12
_idle_decompressors: list[zstandard.ZstdDecompressor] = []
"""Making one takes longer than reading a short text, and no two threads may share one."""


def pack_text(data: "ReadableBuffer", level: Level) -> bytes:
    """Compress bytes with the best of the codecs that the level can afford to try.

    The result starts with their length and the codec's id.
    """
    text = memoryview(data).cast("B")
    if len(text) > MAX_BLOCK_BYTES:
        raise LimitError(
            f"{len(text):,} bytes are too many to store at once: the limit is {MAX_BLOCK_BYTES:,}"
        )
    choices: list[tuple[int, bytes | memoryview]] = [(STORED, text)]
    if len(text) > _TOO_SHORT_TO_CODE:
        zstd_levels = _BULK_ZSTD_LEVELS if len(text) > _BULK_BYTES else _ZSTD_LEVELS
        choices.append((ZSTD, _zstd_frame(text, zstd_levels[level])))
        if level == "best" and len(text) <= MAX_MIXED_TEXT_BYTES:
            choices.append((MIXED, encode_text(text)))
    codec, payload = min(choices, key=lambda choice: len(choice[1]))
    packed = Buffer(len(payload) + 8)
    write_number(packed, len(text) << 2 | codec)
    packed.extend(payload)
    return bytes(packed)


def unpack_text(packed: "ReadableBuffer", most: int = MAX_BLOCK_BYTES) -> bytes:
    """The bytes that `pack_text` was given, refused before any work if they claim to be over `most`."""
    reader = Reader(bytes(packed))
    size, codec = divmod(reader.number(most << 2 | 3), 4)
    if codec == MIXED:
        check(size <= MAX_MIXED_TEXT_BYTES, "mixed text is too long")
        return decode_text(reader.rest(), size)
    check(codec in (STORED, ZSTD), "an unknown text codec")
    text = reader.rest() if codec == STORED else _read_zstd_frame(reader.rest(), size)
    check(len(text) == size, "a text has the wrong length")
    return text


def _zstd_frame(text: memoryview, zstd_level: int) -> bytes:
    """A zstd frame without its magic number or content size, which the reader already has."""
    compressor = zstandard.ZstdCompressor(level=zstd_level, write_content_size=False)
    return compressor.compress(text)[len(_ZSTD_MAGIC) :]


def _read_zstd_frame(payload: bytes, size: int) -> bytes:
    """Undo `_zstd_frame`, unpacking at most one byte more than `size`."""
    frame = _ZSTD_MAGIC + payload
    try:
        decompressor = _idle_decompressors.pop()
    except IndexError:
        decompressor = zstandard.ZstdDecompressor()
    try:
        # A size in the frame would override the bound that is passed below.
        check(zstandard.frame_content_size(frame) == -1, "a zstd frame states its own size")
        text = decompressor.decompress(frame, max_output_size=size + 1)
    except zstandard.ZstdError as error:
        raise DamagedArchiveError(f"a block is damaged: zstd says {error}") from None
    _idle_decompressors.append(decompressor)
    return text
