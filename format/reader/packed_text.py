"""The general codec."""

from collections.abc import Callable

import zstandard

from format.reader.cursor import Cursor, require
from format.reader.text_model import decode_mixed_text


def decode_stored(payload: bytes, size: int) -> bytes:
    return payload


def decode_zstd(payload: bytes, size: int, past: bytes = b"") -> bytes:
    content = zstandard.ZstdCompressionDict(past, zstandard.DICT_TYPE_RAWCONTENT) if past else None
    return zstandard.ZstdDecompressor(content).decompress(
        b"\x28\xb5\x2f\xfd" + payload, max_output_size=size + 1
    )


TEXT_CODECS: dict[int, Callable[[bytes, int], bytes]] = {
    0: decode_stored,
    1: decode_zstd,
    2: decode_mixed_text,
}


CONTINUED = 3


def unpack_text(packed: bytes, past: bytes = b"") -> bytes:
    cursor = Cursor(packed)
    size, codec = divmod(cursor.varint(), 4)
    require((codec == CONTINUED) == bool(past), "a text lacks its past")
    text = decode_zstd(cursor.rest(), size, past) if past else TEXT_CODECS[codec](cursor.rest(), size)
    require(len(text) == size, "a text has the wrong length")
    return text


def split_lines(text: bytes) -> list[bytes]:
    """Without their line feeds. Nothing else ends a line."""
    *lines, rest = text.split(b"\n")
    require(not rest, "a text lacks its last line feed")
    return lines
