"""The small msgpack records that an archive keeps for dual coordinates."""

from typing import Any

import msgpack

from gzdvcf.codecs.varint import check


def stored_fields(packed: bytes, *types: type) -> list[Any]:
    """The fields of a record, refused unless they are of exactly these types."""
    try:
        fields = msgpack.unpackb(packed)
    except (ValueError, msgpack.UnpackException):
        fields = None
    check(isinstance(fields, list) and tuple(map(type, fields)) == types, "a dual record is not readable")
    return list(fields)
