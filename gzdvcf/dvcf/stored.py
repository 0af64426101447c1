"""The small msgpack records that an archive keeps for dual coordinates."""

from collections.abc import Mapping, Sequence
from typing import Any

import msgpack

from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.codecs.varint import check


def stored_fields(packed: bytes, *types: type) -> list[Any]:
    """The fields of a record, refused unless of these types. Any that a later minor version appends go."""
    try:
        fields = msgpack.unpackb(packed)
    except (ValueError, msgpack.UnpackException):
        fields = None
    known = fields[: len(types)] if isinstance(fields, list) else []
    check(tuple(map(type, known)) == types, "a dual record is not readable")
    return known


def contig_fields(lengths: Mapping[str, int]) -> tuple[bytes, list[int]]:
    return to_bytes("\t".join(lengths)), list(lengths.values())


def stored_contigs(joined_names: bytes, lengths: Sequence[Any]) -> dict[str, int]:
    names = to_text(joined_names).split("\t") if joined_names else []
    check(len(names) == len(lengths), "contigs and their lengths differ in number")
    check(all(type(length) is int for length in lengths), "a contig's length is no number")
    return dict(zip(names, lengths, strict=True))
