"""A dual record in both coordinate systems, with the items that each rendition adds to INFO."""

import re
from itertools import zip_longest
from typing import NamedTuple

from format.reader.algorithms import Field, other_value
from format.reader.alleles import Alleles, as_carried
from format.reader.marks import ANY_PLOIDY, CARRIES, RESCUED, RESPELLED, Mark
from format.reader.meta_lines import percent_encoded
from format.reader.record import Record
from format.reader.rules import Events, Rules, other_tag


class Tagged(NamedTuple):
    record: Record
    added: list[bytes]


def overrides_of(mark: Mark, back: bool) -> dict[bytes, list[bytes]]:
    """By key: a tag's other name, or its own value and its other value."""
    found = {}
    for key, *cells in (entry.split(b":") for entry in mark.overrides.split(b",") if entry):
        column, _, name = key.partition(b"/")
        if back and len(cells) == 1:
            found[column + b"/" + cells[0]] = [name]
        else:
            found[key] = cells[::-1] if back else cells
    return found


def decoded(escape: re.Match[bytes]) -> bytes:
    return bytes.fromhex(escape[1].decode())


def other_fields(
    own: Record, moved: Record, alleles: Alleles, mark: Mark, rules: Rules, back: bool
) -> Record:
    """`moved` is `own` with the other contig and POS."""
    events = Events(mark.xstrand != b"-", alleles.move, alleles.move and alleles.sources != [1, 0], back)
    overrides = overrides_of(mark, back)
    items = [item.partition(b"=") for item in own.info]

    def step(column: bytes, tag: bytes) -> tuple[bytes, bytes]:
        cells = overrides.get(column + b"/" + tag, [])
        return (cells[0], b"NONE") if len(cells) == 1 else other_tag(rules, column, tag, events)

    def convert(algorithm: bytes, value: bytes, ploidy: int = 0) -> bytes:
        totals = {b"A_" + tag: values.split(b",")[0] for tag, _, values in reversed(items)}
        total = (totals | {b"A_1": b"1", b"PLOIDY": b"%d" % ploidy}).get(algorithm, b"")
        field = Field(
            value.split(b","), alleles, bool(mark.flags & (RESCUED | ANY_PLOIDY)), own, moved, ploidy, total
        )
        return other_value(algorithm, field)

    info = []
    for tag, equals, value in items:
        name, algorithm = step(b"INFO", tag)
        carried = [
            re.sub(rb"%(25|2C|3A|7C|3D|20|0D)", decoded, cell) for cell in overrides.get(b"INFO/" + tag, [])
        ]
        info.append(name + equals + (carried[1] if carried[:-1] == [value] else convert(algorithm, value)))

    calls = []
    if own.calls:
        tags = own.calls[0].split(b":")
        names, algorithms = zip(*(step(b"FORMAT", tag) for tag in tags), strict=True)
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
    entries = (entry.removeprefix(b"INFO/").split(b":") for entry in mark.overrides.split(b","))
    order = 1 if tag == b"LUFT" else -1
    if values := [b":".join([name, *cells[::order]]) for name, *cells in entries if len(cells) == 2]:
        added.append(tag + b"_VALUES=" + b"|".join(values))
    contig = re.sub(rb"[%,;= ]", percent_encoded, other.chrom)
    added.append(b"%s=%s,%d,%s,%s" % (tag, contig, other.pos, other.alleles[0], mark.xstrand))
    return Tagged(record, added)


def both_records(stored: Record, mark: Mark, rules: Rules) -> tuple[Tagged, Tagged]:
    """The Primary record, then the Luft one."""
    alleles = Alleles(stored.alleles, mark, mark.other_ref, mark.carried.split(b",") if mark.carried else [])
    in_luft = list(map(as_carried, alleles.spelled, stored.alleles))
    in_primary = [
        b"." if source is None else as_carried(stored.alleles[source], alleles.spelled[source])
        for source in alleles.sources
    ]
    pos = mark.shift + stored.pos if mark.xstrand == b"-" else mark.shift - stored.pos
    primary, luft = stored, stored._replace(chrom=mark.luft_contig, pos=pos)
    if mark.more_differs:
        luft = other_fields(stored, luft, alleles, mark, rules, back=False)
    if mark.flags & RESPELLED:
        returning = Alleles(luft.alleles, mark, stored.alleles[0], in_primary if mark.flags & CARRIES else [])
        primary = other_fields(luft, stored, returning, mark, rules, back=True)
    return tagged(primary, luft, b"LUFT", in_luft, mark), tagged(luft, primary, b"PRIM", in_primary, mark)
