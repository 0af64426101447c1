import contextlib
import random
from array import array

import pytest

from gzdvcf.container.row_kinds import System
from gzdvcf.dvcf.constants import View
from gzdvcf.dvcf.marks import Marks
from gzdvcf.dvcf.rendering.renderer import render, restore
from gzdvcf.errors import DamagedArchiveError
from tests.dvcf.bench import Dual, declaration, rendition

RECORDS = [
    "q 5 . A C . . AF=1e-05;PRIM=p,9,C,-;X=1 GT 0/1",
    "q 7 . GCG G . . PRIM_ALLELES=ACG,A;PRIM=p,10,ACG,1 GT 0/1",
    "r 8 . AT A . . END=9;PRIM=p,5000000000,A,- GT 0/1",
    "q 20 . T G,A . . RESCUED=3;PRIM_ALLELES=.,G,A;PRIM=p,10,G,- GT 1/2",
    "q 21 . T G . . . GT 1/1",
    "junk",
]


@pytest.fixture(scope="module")
def dual():
    return Dual(rendition("luft", *RECORDS, meta=[declaration("INFO/RESCUED")]))


def test_rows_have_their_places_in_both_systems(dual):
    marked, _ = dual.blocks[1]
    assert [marked.primary[row] for row in range(6)] == [
        (b"p", 9, 9),
        (b"p", 10, 12),
        (b"p", 5000000000, 5000000000),
        (b"p", 10, 10),
        None,
        None,
    ]
    assert [marked.luft[row] for row in range(6)] == [
        (b"q", 5, 5),
        (b"q", 7, 9),
        (b"r", 8, 9),
        (b"q", 20, 20),
        (b"q", 21, 21),
        None,
    ]


def test_any_rows_can_be_taken_and_packed(dual):
    marked, marks = dual.blocks[1]
    rows = array("i", [4, 2, 0])
    taken = Marks.unpack(marks.take(rows).pack("default"), 3)
    assert list(taken.kinds()) == [2, 0, 0]
    given = restore(dual.settings, marked.lines.take(rows), taken)
    assert bytes(given.text).decode() == "".join(RECORDS[row].replace(" ", "\t") + "\n" for row in rows)


def test_marks_of_another_length_are_refused(dual):
    packed = dual.blocks[1][1].pack("fast")
    for damaged, rows in [
        (packed, 5),
        (packed, 7),
        (packed + b"\0", 6),
        *((packed[:cut], 6) for cut in range(len(packed))),
    ]:
        with pytest.raises(DamagedArchiveError):
            Marks.unpack(damaged, rows)


def test_damaged_marks_give_lines_or_a_clear_error(dual):
    marked, marks = dual.blocks[1]
    packed, chance = marks.pack("fast"), random.Random(1)
    rendered = 0
    for _ in range(3000):
        damaged = bytearray(packed)
        damaged[chance.randrange(len(packed))] ^= 1 << chance.randrange(8)
        with contextlib.suppress(DamagedArchiveError):
            marks = Marks.unpack(bytes(damaged), 6)
            assert len(render(dual.settings, marked.lines, marks, View(System.LUFT))) == 6
            assert len(restore(dual.settings, marked.lines, marks)) == 6
            rendered += 1
    assert 0 < rendered < 3000
