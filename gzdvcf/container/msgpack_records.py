"""Named tuples to msgpack arrays and back.

Reading follows the fields' annotations, so a value of the wrong type is refused before it is built.
A later minor version may append fields to any record: they are skipped. Those that this one appended have
defaults, for the archives of an earlier one.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, TypeVar, get_args, get_origin

import msgpack

from gzdvcf.errors import DamagedArchiveError
from gzdvcf.limits import MAX_CONTIGS

Record = TypeVar("Record", bound=tuple[Any, ...])
_Reader = Callable[[msgpack.Unpacker, bytes], Any]

_MAX_ITEMS = 2 * MAX_CONTIGS
_MAX_NUMBER = 1 << 62
_STARTS_OF_ARRAYS_AND_MAPS = frozenset([*range(0x80, 0xA0), *range(0xDC, 0xE0)])


def pack_record(record: tuple[Any, ...]) -> bytes:
    packed: bytes = msgpack.packb(record)
    return packed


def unpack_record(kind: type[Record], packed: bytes) -> Record:
    """Read a named tuple of that kind, which must take all the bytes."""
    unpacker = msgpack.Unpacker(max_buffer_size=len(packed) + 1)
    unpacker.feed(packed)
    try:
        record: Record = _reader(kind)(unpacker, packed)
    except (ValueError, IndexError, RecursionError, msgpack.UnpackException):
        raise DamagedArchiveError("its metadata is malformed") from None
    if unpacker.tell() != len(packed):
        raise DamagedArchiveError("its metadata is followed by stray bytes")
    return record


@cache
def _reader(kind: Any) -> _Reader:
    """A function that reads a value of this annotation, given an unpacker and the bytes that it was fed."""
    if kind in (int, bool, bytes):
        return partial(_read_single, kind)
    if get_origin(kind) is list:
        read_item = _reader(get_args(kind)[0])
        return lambda unpacker, packed: [
            read_item(unpacker, packed) for _ in _items(unpacker.read_array_header())
        ]
    if get_origin(kind) is dict:
        read_key, read_value = map(_reader, get_args(kind))
        return lambda unpacker, packed: {
            read_key(unpacker, packed): read_value(unpacker, packed)
            for _ in _items(unpacker.read_map_header())
        }
    field_readers = [_reader(field) for field in kind.__annotations__.values()]

    def read_fields(unpacker: msgpack.Unpacker, packed: bytes) -> Any:
        unknown_fields = unpacker.read_array_header() - len(field_readers)
        if unknown_fields < -len(kind._field_defaults):
            raise ValueError("too few fields")
        record = kind(
            *[read(unpacker, packed) for read in field_readers[: len(field_readers) + unknown_fields]]
        )
        for _ in _items(unknown_fields):
            unpacker.skip()
        return record

    return read_fields


def _read_single(kind: type, unpacker: msgpack.Unpacker, packed: bytes) -> Any:
    # msgpack's own bounds cannot refuse these here: in pure Python, they would refuse every array.
    if packed[unpacker.tell()] in _STARTS_OF_ARRAYS_AND_MAPS:
        raise ValueError("wrong type")
    value = unpacker.unpack()
    if type(value) is not kind or (isinstance(value, int) and not 0 <= value < _MAX_NUMBER):
        raise ValueError("wrong type")
    return value


def _items(count: int) -> range:
    if count > _MAX_ITEMS:
        raise ValueError("too many items")
    return range(count)
