"""A dual record in both coordinate systems, with the items that each rendition adds to INFO."""

import re
from itertools import zip_longest
from typing import NamedTuple

from format.reader.algorithms import Field, other_value
from format.reader.alleles import Alleles
from format.reader.marks import CARRIES, RESCUED, RESPELLED, Mark
from format.reader.meta_lines import percent_encoded
from format.reader.record import Record
from format.reader.rules import Events, Rules, other_tag


class Tagged(NamedTuple):
    record: Record
    added: list[bytes]


def other_fields(
    own: Record, moved: Record, alleles: Alleles, mark: Mark, rules: Rules, back: bool
) -> Record:
    """`moved` is `own` with the other contig and POS."""
    events = Events(mark.xstrand != b"-", alleles.move, alleles.move and alleles.sources != [1, 0], back)
    end_shift = moved.pos + len(alleles.other[0]) - own.pos - len(own.alleles[0])
    items = [item.partition(b"=") for item in own.info]

    def convert(algorithm: bytes, value: bytes, ploidy: int = 0) -> bytes:
        totals = {b"A_" + tag: values.split(b",")[0] for tag, _, values in reversed(items)}
        total = (totals | {b"A_1": b"1", b"PLOIDY": b"%d" % ploidy}).get(algorithm, b"")
        field = Field(value.split(b","), alleles, bool(mark.flags & RESCUED), end_shift, ploidy, total)
        return other_value(algorithm, field)

    info = []
    for tag, equals, value in items:
        name, algorithm = other_tag(rules, b"INFO", tag, events)
        info.append(name + equals + convert(algorithm, value))

    calls = []
    if own.calls:
        tags = own.calls[0].split(b":")
        names, algorithms = zip(*(other_tag(rules, b"FORMAT", tag, events) for tag in tags), strict=True)
        calls.append(b":".join(names))
        for call in own.calls[1:]:
            values = call.split(b":")
            genotype = next((value for tag, value in zip(tags, values, strict=False) if tag == b"GT"), b"")
            ploidy = len(re.findall(rb"[^/|]+", genotype))
            fields = zip_longest(algorithms[: len(values)], values, fillvalue=b"")
            calls.append(b":".join(convert(algorithm, value, ploidy) for algorithm, value in fields))
    return moved._replace(alleles=alleles.other, info=info, calls=calls)


def tagged(record: Record, other: Record, tag: bytes, carried: list[bytes], mark: Mark) -> Tagged:
    added = []
    if mark.flags & RESCUED:
        added.append(b"RESCUED=%d" % len(record.alleles))
    if mark.flags & CARRIES:
        added.append(tag + b"_ALLELES=" + b",".join(carried))
    contig = re.sub(rb"[%,;= ]", percent_encoded, other.chrom)
    added.append(b"%s=%s,%d,%s,%s" % (tag, contig, other.pos, other.alleles[0], mark.xstrand))
    return Tagged(record, added)


def both_records(stored: Record, mark: Mark, rules: Rules) -> tuple[Tagged, Tagged]:
    """The Primary record, then the Luft one."""
    alleles = Alleles(stored.alleles, mark, mark.other_ref, mark.carried.split(b",") if mark.carried else [])
    in_primary = [b"." if source is None else stored.alleles[source] for source in alleles.sources]
    pos = mark.shift + stored.pos if mark.xstrand == b"-" else mark.shift - stored.pos
    primary, luft = stored, stored._replace(chrom=mark.luft_contig, pos=pos)
    if mark.more_differs:
        luft = other_fields(stored, luft, alleles, mark, rules, back=False)
    if mark.flags & RESPELLED:
        returning = Alleles(luft.alleles, mark, stored.alleles[0], in_primary if mark.flags & CARRIES else [])
        primary = other_fields(luft, stored, returning, mark, rules, back=True)
    return tagged(primary, luft, b"LUFT", alleles.spelled, mark), tagged(
        luft, primary, b"PRIM", in_primary, mark
    )
