"""How time and memory grow, and whether the widest inputs fit."""

from collections.abc import Iterator

from tools.benchmark.bench import GZDVCF, Bench, say, size
from tools.benchmark.inputs.calls import HUMAN_RECORDS
from tools.benchmark.inputs.extremes import LIFT_CASES, make_lift_case, write_long_allele, write_wide
from tools.benchmark.measure import Cost, measure
from tools.benchmark.table import COUNT, MEGABYTE, SECONDS, Column, Table

_OPEN_FILES = 256
_MEMORY = ("--memory", "2G")
_WIDE_SAMPLES = 100_000
_WIDE_RECORD_BYTES = 1_200_000
_ALLELE_BASES = 50_000_000


def growth(bench: Bench) -> Iterator[Table]:
    few, many = bench.records // 10, bench.records
    table = Table(
        "scale",
        "Ten times the records",
        [
            Column("input"),
            Column("job"),
            Column(f"s for {few:,}", SECONDS),
            Column(f"s for {many:,}", SECONDS),
            Column("times as long", ".1f", "≤ 11"),
            Column(f"MB for {few:,}", COUNT),
            Column(f"MB for {many:,}", COUNT),
        ],
        f"All runs had a limit of {_OPEN_FILES} open files.",
    )
    for case in LIFT_CASES:
        small, large = _lift_and_print(bench, case, few), _lift_and_print(bench, case, many)
        for job in small:
            times = small[job].seconds, large[job].seconds
            peaks = small[job].peak_bytes / MEGABYTE, large[job].peak_bytes / MEGABYTE
            table.add(case, job, *times, times[1] / times[0], *peaks)
    yield table


def extremes(bench: Bench) -> Iterator[Table]:
    table = Table(
        "extremes",
        f"The widest inputs, with {' '.join(_MEMORY)}",
        [
            Column("input"),
            Column("MB of text", COUNT),
            Column("compress, s", SECONDS),
            Column("cat, s", SECONDS),
            Column("compress, peak MB", COUNT, "< 2,147"),
            Column("cat, peak MB", COUNT, "< 2,147"),
        ],
        "Both archives returned their text byte for byte.",
    )
    wide, long = bench.scratch("wide.vcf"), bench.scratch("long.vcf")
    bases = min(_ALLELE_BASES, _ALLELE_BASES * bench.records // HUMAN_RECORDS)
    write_wide(wide, _WIDE_SAMPLES, int(bench.tile_megabytes * MEGABYTE / _WIDE_RECORD_BYTES) + 1)
    write_long_allele(long, bases)
    for label, text in [(f"{_WIDE_SAMPLES:,} samples", wide), (f"an allele of {bases:,} bases", long)]:
        archive = bench.scratch("extreme.gzdvcf")
        costs = bench.ours("compress", text, "-o", archive, *_MEMORY), bench.ours("cat", archive, *_MEMORY)
        bench.check_round_trip(archive, text, *_MEMORY)
        peaks = (cost.peak_bytes / MEGABYTE for cost in costs)
        table.add(label, size(text) / MEGABYTE, *(cost.seconds for cost in costs), *peaks)
    yield table


def _lift_and_print(bench: Bench, case: str, records: int) -> dict[str, Cost]:
    say(f"making {records:,} records: {case}")
    vcf, files = make_lift_case(case, bench.scratch("case"), records)
    archive = bench.scratch("case.gzdvcf")
    lift = ["compress", vcf, *files.options, "-o", archive]
    measure([*GZDVCF, *lift])
    costs = {
        "compress --chain": bench.ours(*lift, open_files=_OPEN_FILES),
        "cat --luft": bench.ours("cat", archive, "--luft", open_files=_OPEN_FILES),
    }
    bench.clear()
    return costs
