"""Filters, tables of fields, look-ups by ID and joins, beside bcftools on the BCF of the same records."""

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import takewhile, zip_longest
from pathlib import Path

from gzdvcf.buffers.utf8 import to_text
from gzdvcf.vcf.header import Header
from tools.benchmark.bench import Bench, seconds
from tools.benchmark.inputs.tiling import Tiling
from tools.benchmark.measure import CommandError, Cost, measure
from tools.benchmark.table import COUNT, MEGABYTE, RATIO, Column, Table, ratio

_FORMAT = r"%CHROM\t%POS\t%ALT\n"
_ROUNDS = 3
"""Times those of the other tables, since these runs are short."""
_IDS = 1000
_SURVEYED_CELLS = 2_000_000


def questions(bench: Bench) -> Iterator[Table]:
    table = Table(
        "questions",
        f"Questions of {bench.tile_megabytes:g} MB of text: times as fast as bcftools on BCF",
        [
            Column("file"),
            Column("query", RATIO, "≥ 5, each ≥ 1"),
            Column("query, ms", COUNT),
            Column("cat -i on FORMAT", RATIO, "≥ 3"),
            Column(f"{_IDS:,} IDs", RATIO, "≥ 5"),
            Column("concat / compress", ".3f", "≤ 0.1"),
            Column("peak MB", COUNT, "< 600"),
        ],
        "`query` prints CHROM, POS and ALT where a number in INFO is in its top tenth. The FORMAT filter is "
        "met by about 1% of the records. `concat` joins two archives, and is relative to compressing both.",
    )
    for sample in bench.timed:
        tiling, text, bgzf = bench.tile(sample, bench.tile_megabytes)
        archive, bcf = bench.scratch("asked.gzdvcf"), bench.scratch("asked.bcf")
        compress = bench.ours("compress", bgzf, "-o", archive)
        measure(["bcftools", "view", "--threads", bench.threads, "-Ob", bgzf, "-o", bcf])
        filters = (
            _threshold(tiling, "INFO", 0.1) or "POS%10=0",
            _threshold(tiling, "FORMAT", 0.01),
            _some_ids(bench, text),
        )
        query = ("query", "-f", _FORMAT)
        cat = ("cat", "-H"), ("view", "--threads", str(bench.threads), "-H")
        jobs: list[tuple[Sequence[str], Sequence[str]]] = [(query, query), cat, cat]
        speed_ups: list[float | None] = []
        costs: list[Cost] = []
        for expression, (ours, theirs) in zip(filters, jobs, strict=True):
            if expression is None:
                speed_ups.append(None)
                continue
            commands = [
                bench.command(*ours, archive, "-i", expression),
                ["bcftools", *theirs, bcf, "-i", expression],
            ]
            _check_counts(bench, commands)
            cost, peer = bench.in_turns(commands, _ROUNDS * bench.repeats)
            speed_ups.append(ratio(seconds(peer), seconds(cost)))
            costs += filter(None, [cost])
        costs.append(bench.ours("concat", archive, archive, "-o", bench.scratch("joined.gzdvcf")))
        table.add(
            f"{sample.kind} ({sample.name})",
            speed_ups[0],
            1000 * costs[0].seconds,
            *speed_ups[1:],
            costs[-1].seconds / (2 * compress.seconds),
            max(cost.peak_bytes for cost in costs) / MEGABYTE,
        )
        bench.clear()
    table.add_means()
    yield table


def _check_counts(bench: Bench, commands: list[list[object]]) -> None:
    counts = []
    for command in commands:
        measure(command, printed := bench.scratch("answer"))
        counts.append(printed.read_bytes().count(b"\n"))
    if counts[0] != counts[1]:
        raise CommandError(f"{commands[1]} gave {counts[1]} lines, and gzdvcf {counts[0]}")


def _threshold(tiling: Tiling, column: str, share: float) -> str | None:
    """A filter that about this share of the records pass, on the tag with the most varied numbers."""
    tags = _numeric_tags(tiling.header, column)
    records = [record.cells for records in tiling.records.values() for record in records]
    most = _SURVEYED_CELLS // (len(tiling.header.samples) + 1) // (len(tags) + 1)
    greatest: dict[bytes, list[float]] = defaultdict(list)
    surveyed = records[:: len(records) // (most + 1) + 1]
    for cells in surveyed:
        for tag, values in _values(cells, column):
            numbers = []
            for value in values if tag in tags else ():
                with suppress(ValueError):
                    numbers.append(float(value))
            greatest[tag] += [max(numbers)] if numbers else []
    wanted = int(len(surveyed) * share)
    ranked = {
        tag: sorted(numbers, reverse=True) for tag, numbers in greatest.items() if len(numbers) > wanted
    }
    # A tag will do only if few records tie at the bound.
    fitting = [tag for tag, numbers in ranked.items() if numbers[wanted // 2] > numbers[wanted]]
    if not fitting:
        return None
    tag = max(fitting, key=lambda tag: (tag == b"DP", len(set(ranked[tag]))))
    return f"{column}/{to_text(tag)}>{ranked[tag][wanted]!r}"


def _numeric_tags(header: Header, column: str) -> set[bytes]:
    return {
        name.encode()
        for name, line in header.declarations(column).items()
        if line.attributes.get("Type") in ("Integer", "Float")
        and line.attributes.get("Number") in ("1", "A")
        and name != "END"
        and name.isidentifier()
    }


def _values(cells: list[bytes], column: str) -> Iterator[tuple[bytes, Sequence[bytes]]]:
    """Each tag of a record, from its ID on, with its values."""
    if column == "INFO":
        items = (item.partition(b"=") for item in cells[5].split(b";"))
        yield from ((tag, value.split(b",")) for tag, _, value in items)
    elif len(cells) > 7:
        calls = zip_longest(*(call.split(b":") for call in cells[7].split(b"\t")), fillvalue=b".")
        yield from zip(cells[6].split(b":"), calls, strict=False)


def _some_ids(bench: Bench, text: Path) -> str | None:
    """A filter by a file of IDs, for a file with no samples whose records have them."""
    with text.open("rb") as file:
        records = (line.split(b"\t", 8) for line in file if not line.startswith(b"#"))
        ids = [
            cells[2] + b"\n"
            for cells in takewhile(lambda cells: len(cells) == 8, records)
            if cells[2] != b"."
        ]
    if len(ids) < _IDS:
        return None
    (path := bench.scratch("ids.txt")).write_bytes(b"".join(random.Random(0).sample(ids, _IDS)))
    return f"ID=@{path}"
