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

STORED, ZSTD, MIXED, CONTINUED = range(4)

_ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"
_ZSTD_LEVELS = {"fast": 1, "default": 6, "best": 12}
# Megabytes of annotations would take the default level a sixth of its time.
_BULK_BYTES = 1 << 20
_BULK_ZSTD_LEVELS = _ZSTD_LEVELS | {"default": 3}
_TOO_SHORT_TO_CODE = 12
_SEQUENCE_FROM_BYTES = 4096
# With four letters, short matches are everywhere and save nothing, and the long ones take a deep search.
_SEQUENCE_SEARCH_LOGS = {"fast": 1, "default": 6, "best": 8}
_idle_compressors: dict[int, list[zstandard.ZstdCompressor]] = {}
_idle_decompressors: list[zstandard.ZstdDecompressor] = []
"""Making one takes longer than a short text does, and no two threads may share one."""


def is_sequence(data: "ReadableBuffer") -> bool:
    """Whether a text is long, and nearly all bases."""
    text = memoryview(data)
    if len(text) < _SEQUENCE_FROM_BYTES:
        return False
    sample = text[:: len(text) // 256 | 1].tobytes()
    return 16 * len(sample.translate(None, b"ACGTNacgtn,\n")) < len(sample)


def pack_text(data: "ReadableBuffer", level: Level, past: "ReadableBuffer" = b"") -> bytes:
    """Compress bytes with the best of the codecs that the level can afford to try.

    The result starts with their length and the codec's id. A sequence may copy from an earlier `past`.
    """
    text = memoryview(data).cast("B")
    if len(text) > MAX_BLOCK_BYTES:
        raise LimitError(
            f"{len(text):,} bytes are too many to store at once: the limit is {MAX_BLOCK_BYTES:,}"
        )
    choices: list[tuple[int, bytes | memoryview]] = [(STORED, text)]
    if is_sequence(text):
        choices.append(
            (CONTINUED if len(memoryview(past)) else ZSTD, _sequence_frame(text, level, bytes(past)))
        )
    elif len(text) > _TOO_SHORT_TO_CODE:
        zstd_levels = _BULK_ZSTD_LEVELS if len(text) > _BULK_BYTES else _ZSTD_LEVELS
        choices.append((ZSTD, _zstd_frame(text, zstd_levels[level])))
    if level == "best" and _TOO_SHORT_TO_CODE < len(text) <= MAX_MIXED_TEXT_BYTES:
        choices.append((MIXED, encode_text(text)))
    codec, payload = min(choices, key=lambda choice: len(choice[1]))
    packed = Buffer(len(payload) + 8)
    write_number(packed, len(text) << 2 | codec)
    packed.extend(payload)
    return bytes(packed)


def has_past(packed: bytes) -> bool:
    """Whether a packed text copies from an earlier one."""
    return packed[0] & 3 == CONTINUED


def unpack_text(packed: "ReadableBuffer", most: int = MAX_BLOCK_BYTES, past: bytes = b"") -> bytes:
    """The bytes that `pack_text` was given, refused before any work if they claim to be over `most`."""
    reader = Reader(bytes(packed))
    size, codec = divmod(reader.number(most << 2 | 3), 4)
    if codec == MIXED:
        check(size <= MAX_MIXED_TEXT_BYTES, "mixed text is too long")
        return decode_text(reader.rest(), size)
    check((codec == CONTINUED) == bool(past), "a text lacks the one that it copies from")
    text = reader.rest() if codec == STORED else _read_zstd_frame(reader.rest(), size, past)
    check(len(text) == size, "a text has the wrong length")
    return text


def _zstd_frame(text: memoryview, zstd_level: int) -> bytes:
    """A zstd frame without its magic number or content size, which the reader already has."""
    idle = _idle_compressors.setdefault(zstd_level, [])
    try:
        compressor = idle.pop()
    except IndexError:
        compressor = zstandard.ZstdCompressor(level=zstd_level, write_content_size=False)
    frame = compressor.compress(text)
    idle.append(compressor)
    return frame[len(_ZSTD_MAGIC) :]


def _sequence_frame(text: memoryview, level: Level, past: bytes) -> bytes:
    """As `_zstd_frame`, for bases."""
    reach = min((len(text) + len(past)).bit_length(), 23)
    parameters = zstandard.ZstdCompressionParameters(
        window_log=reach,
        hash_log=min(reach, 20),
        chain_log=min(reach, 20),
        search_log=_SEQUENCE_SEARCH_LOGS[level],
        min_match=7,
        target_length=64,
        strategy=zstandard.STRATEGY_GREEDY if level == "fast" else zstandard.STRATEGY_LAZY2,
        write_content_size=False,
    )
    compressor = zstandard.ZstdCompressor(compression_params=parameters, dict_data=_as_dictionary(past))
    return compressor.compress(text)[len(_ZSTD_MAGIC) :]


def _as_dictionary(past: bytes) -> zstandard.ZstdCompressionDict | None:
    return zstandard.ZstdCompressionDict(past, zstandard.DICT_TYPE_RAWCONTENT) if past else None


def _read_zstd_frame(payload: bytes, size: int, past: bytes) -> bytes:
    """Undo `_zstd_frame`, unpacking at most one byte more than `size`."""
    frame = _ZSTD_MAGIC + payload
    idle = [] if past else _idle_decompressors
    try:
        decompressor = idle.pop()
    except IndexError:
        decompressor = zstandard.ZstdDecompressor(_as_dictionary(past))
    try:
        # A size in the frame would override the bound that is passed below.
        check(zstandard.frame_content_size(frame) == -1, "a zstd frame states its own size")
        text = decompressor.decompress(frame, max_output_size=size + 1)
    except zstandard.ZstdError as error:
        raise DamagedArchiveError(f"a block is damaged: zstd says {error}") from None
    idle.append(decompressor)
    return text
