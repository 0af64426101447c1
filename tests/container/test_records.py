from typing import NamedTuple

import msgpack
import msgpack.fallback
import pytest

from gzdvcf.container.msgpack_records import pack_record, unpack_record
from gzdvcf.errors import DamagedArchiveError


class Inner(NamedTuple):
    flag: bool


class Outer(NamedTuple):
    number: int
    items: list[Inner]
    counts: dict[bytes, int]


@pytest.fixture(autouse=True, params=[msgpack, msgpack.fallback], ids=["as installed", "pure Python"])
def either_reader(request, monkeypatch):
    monkeypatch.setattr(msgpack, "Unpacker", request.param.Unpacker)


def test_a_record_is_an_array_of_its_fields():
    record = Outer(300, [Inner(True)], {b"a": 1})
    assert pack_record(record) == b"\x93\xcd\x01\x2c\x91\x91\xc3\x81\xc4\x01a\x01"
    assert unpack_record(Outer, pack_record(record)) == record


def test_fields_of_a_later_version_are_skipped():
    packed = msgpack.packb([1, [[False, {"new": [1, 2]}]], {}, "newer"])
    assert unpack_record(Outer, packed) == Outer(1, [Inner(False)], {})


@pytest.mark.parametrize(
    "packed",
    [
        *map(msgpack.packb, [[1, []], [-1, [], {}], [2**63, [], {}], [True, [], {}], [[1], [], {}]]),
        *map(msgpack.packb, [[1, [[1]], {}], [1, {}, {}], [1, [], {"a": 1}], 7]),
        b"",
        b"\x93",
        b"\x93\x01\x90\x80\x00",
        b"\x93\x01\xdd\xff\xff\xff\xff",
        b"\x93\xc6\xff\xff\xff\xff",
        b"\x94\x01\x90\x80" + b"\x91" * 100_000,
    ],
    ids=lambda packed: packed[:12].hex(),
)
def test_anything_else_is_damage(packed):
    with pytest.raises(DamagedArchiveError):
        unpack_record(Outer, packed)
