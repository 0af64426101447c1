"""A part's marks: what each stored line needs to become a line of either rendition."""

from collections.abc import Iterator
from typing import NamedTuple

from format.reader.cursor import Cursor, unzigzag
from format.reader.packed_text import unpack_text
from format.reader.rules import Rules, parse_rules

SWITCHES = (3, 4)
PRIMARY_ONLY, LUFT_ONLY, MALFORMED, BLANK = range(8, 12)
CARRIES, RESCUED, RESPELLED, HAS_OVERRIDES, ANY_PLOIDY = 1, 2, 4, 8, 16


class Mark(NamedTuple):
    status: int
    xstrand: bytes
    more_differs: bool
    reason: bytes
    luft_contig: bytes
    shift: int
    flags: int
    tail: int
    other_ref: bytes
    carried: bytes
    patch: bytes
    overrides: bytes

    @property
    def is_dual(self) -> bool:
        return self.status < PRIMARY_ONLY


class Marks(NamedTuple):
    were_held: bool
    rules: Rules
    rows: list[Mark]


def luft_places(numbers: Cursor, contigs: list[bytes]) -> Iterator[tuple[bytes, int]]:
    """The contig and shift of each dual row. A run's numbers are read when its first row asks."""
    shift = 0
    while True:
        length, contig, high, low = (numbers.varint() for _ in range(4))
        shift += unzigzag(high << 32 | low)
        for _ in range(length + 1):
            yield contigs[contig], shift


def read_marks(packed: bytes) -> Marks:
    cursor = Cursor(packed)
    were_held = cursor.fixed(1) == 1
    words, codes, numbers = (Cursor(unpack_text(cursor.chunk())) for _ in range(3))
    extras, texts = (Cursor(b"" if cursor.done else unpack_text(cursor.chunk())) for _ in range(2))
    contigs, reasons, rules = words.rest().split(b"\n", 2)
    places = luft_places(numbers, contigs.split(b"\t"))
    rows = []
    for code in codes.rest():
        status, xstrand = code & 15, [b"-", b"0", b"1"][code >> 4 & 3]
        reason = reasons.split(b"\t")[numbers.varint()] if status in (PRIMARY_ONLY, LUFT_ONLY) else b""
        place = next(places) if status < PRIMARY_ONLY else (b"", 0)
        flags, tail, *lengths = (extras.varint() if code & 128 else 0 for _ in range(5))
        lengths.append(extras.varint() if flags & HAS_OVERRIDES else 0)
        other_ref, carried, patch, overrides = map(texts.take, lengths)
        rows.append(
            Mark(
                status,
                xstrand,
                bool(code & 64),
                reason,
                *place,
                flags,
                tail,
                other_ref,
                carried,
                patch,
                overrides,
            )
        )
    for chunk in (cursor, numbers, extras, texts):
        chunk.finish()
    return Marks(were_held, parse_rules(rules), rows)
