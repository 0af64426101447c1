"""Many small regions: one at a time from an open archive, and all in one call."""

import random
import sys
from collections.abc import Iterator
from pathlib import Path

from tools.benchmark.bench import GZDVCF, Bench, seconds
from tools.benchmark.inputs.corpus import unpack
from tools.benchmark.measure import CommandError, measure
from tools.benchmark.table import RATIO, Column, Table, ratio

_KINDS = ("single sample", "gVCF", "sites only", "cohort")
_SINGLE_POSITIONS = 200
_REGIONS = 1000

# Each prints the mean seconds of a look-up, and the number of lines that it found in all.
_TIMING = """
import sys, time
positions = [line.split() for line in open(sys.argv[2])][:{count}]
{start}
begun = time.perf_counter()
found = sum(len(list({lines})) for contig, pos in positions)
print((time.perf_counter() - begun) / len(positions), found)
"""
_OURS = _TIMING.format(
    count=_SINGLE_POSITIONS,
    start="import gzdvcf; archive = gzdvcf.open(sys.argv[1], threads=int(sys.argv[3]))",
    lines="archive.select(regions=f'{contig}:{pos}').lines()",
)
_PYSAM = _TIMING.format(
    count=_SINGLE_POSITIONS,
    start="import pysam; file = pysam.TabixFile(sys.argv[1], encoding='latin-1')",
    lines="file.fetch(contig, int(pos) - 1, int(pos))",
)


def look_ups(bench: Bench) -> Iterator[Table]:
    table = Table(
        "look_ups",
        "Look-ups of records at random",
        [
            Column("file"),
            Column("one position, ms", ".1f"),
            Column("over pysam's time", RATIO, "≤ 10"),
            Column(f"{_REGIONS:,} positions in one call, s", ".3f"),
            Column("over bcftools' time", RATIO, "≤ 1"),
        ],
        f"One position is the mean of {_SINGLE_POSITIONS}, from an archive that stays open. The peers read "
        "indexed BGZF: pysam with `TabixFile.fetch`, and bcftools with `view -R`.",
    )
    for sample in [sample for sample in bench.timed if sample.kind in _KINDS]:
        text = unpack(sample.path, bench.scratch("whole.vcf"))
        _add_look_ups(bench, table, f"{sample.kind}, as it is", text, bench.bgzip(text))
        _, text, bgzf = bench.tile(sample, bench.tile_megabytes)
        _add_look_ups(bench, table, f"{sample.kind}, {bench.tile_megabytes:g} MB", text, bgzf)
    if table.rows:
        table.add_means()
        yield table


def _add_look_ups(bench: Bench, table: Table, label: str, text: Path, bgzf: Path) -> None:
    archive, positions = bench.scratch("looked.gzdvcf"), bench.scratch("positions.tsv")
    with text.open("rb") as file:
        sites = [b"\t".join(line.split(b"\t", 2)[:2]) + b"\n" for line in file if not line.startswith(b"#")]
    positions.write_bytes(b"".join(random.Random(0).choices(sites, k=_REGIONS)))
    measure([*GZDVCF, "compress", bgzf, "-o", archive, "-@", bench.threads])
    bench.scratch(bgzf.name + ".tbi")
    bench.once(["tabix", bgzf])
    ours, found = _mean_look_up(bench, [sys.executable, "-c", _OURS, archive, positions, bench.threads])
    try:
        pysam, expected = _mean_look_up(bench, [bench.peer_python, "-c", _PYSAM, bgzf, positions])
    except CommandError:
        pysam, expected = 0, found
    if found != expected:
        raise CommandError(f"{label}: the look-ups gave {found} lines, and pysam's {expected}")
    bcftools = ["bcftools", "view", "--threads", bench.threads, "-R", positions, bgzf]
    at_once, peer = bench.in_turns([bench.command("cat", archive, "-R", positions), bcftools], bench.repeats)
    table.add(
        label, 1000 * ours, ratio(ours, pysam), seconds(at_once), ratio(seconds(at_once), seconds(peer))
    )
    bench.clear()


def _mean_look_up(bench: Bench, command: list[object]) -> tuple[float, int]:
    """The least of the repeats, and the lines that were found."""
    answers = []
    for _ in range(bench.repeats):
        measure(command, printed := bench.scratch("printed"))
        mean, found = printed.read_text().split()
        answers.append((float(mean), int(found)))
    return min(answers)
