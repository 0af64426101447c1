"""The default level beside bcftools: on tiled files, on files as they are, and on next to nothing."""

import sys
from collections.abc import Iterator
from pathlib import Path

from tools.benchmark.bench import GZDVCF, Bench, seconds, size
from tools.benchmark.inputs.corpus import short_name, unpack
from tools.benchmark.inputs.extremes import write_long_allele
from tools.benchmark.measure import Cost, measure
from tools.benchmark.table import COUNT, MEGABYTE, RATIO, Column, Table, ratio

_START_REPEATS = 15
_UNTILED_FROM_MEGABYTES = 5
_UNTILED_REPEATS = 5
"""Times those of the other tables, since these runs are short."""
_PEERS = "The peer of `compress` is `bcftools view -Ob`, and that of `cat` is `bcftools view` of that BCF."


def speeds(bench: Bench) -> Iterator[Table]:
    table = Table(
        "speed",
        f"Times as fast as bcftools, on {bench.tile_megabytes:g} MB of text",
        [
            Column("file"),
            Column("compress", RATIO, "≥ 4, each ≥ 2"),
            Column("cat", RATIO, "≥ 4, each ≥ 2"),
            Column("time with --verify", RATIO, "≤ 2"),
            Column("compress, MB/s", COUNT),
            Column("cat, MB/s", COUNT),
            Column("peak MB", COUNT, "< 600"),
        ],
        f"Wall time, with {bench.threads} threads each. {_PEERS} `--verify` is relative to `compress`.",
    )
    for sample in bench.timed:
        _, text, bgzf = bench.tile(sample, bench.tile_megabytes)
        megabytes = size(text) / MEGABYTE
        text.unlink()
        (compress, cat, verify), (to_bcf, from_bcf) = _race(bench, bgzf, bench.repeats, ["--verify"])
        table.add(
            f"{sample.kind} ({sample.name})",
            ratio(seconds(to_bcf), compress.seconds),
            ratio(seconds(from_bcf), cat.seconds),
            verify.seconds / compress.seconds,
            megabytes / compress.seconds,
            megabytes / cat.seconds,
            max(cost.peak_bytes for cost in (compress, verify, cat)) / MEGABYTE,
        )
        bench.clear()
    table.add_means()
    yield table


def untiled_speeds(bench: Bench) -> Iterator[Table]:
    table = Table(
        "untiled",
        "Times as fast as bcftools, on files as they are",
        [
            Column("file"),
            Column("MB of text", COUNT),
            Column("compress", RATIO, "≥ 2"),
            Column("cat", RATIO, "≥ 1.5"),
            Column("compress, ms", COUNT),
            Column("cat, ms", COUNT),
        ],
        f"Wall time, on each file of {_UNTILED_FROM_MEGABYTES} MB or more. {_PEERS}",
    )
    for path in bench.vcfs:
        megabytes = size(unpack(path, bench.scratch("whole.vcf"))) / MEGABYTE
        if megabytes >= _UNTILED_FROM_MEGABYTES:
            (compress, cat), (to_bcf, from_bcf) = _race(bench, path, _UNTILED_REPEATS * bench.repeats)
            speed_ups = ratio(seconds(to_bcf), compress.seconds), ratio(seconds(from_bcf), cat.seconds)
            table.add(short_name(path), megabytes, *speed_ups, 1000 * compress.seconds, 1000 * cat.seconds)
    if table.rows:
        table.add_means()
        yield table


def _race(
    bench: Bench, vcf: Path, rounds: int, *variations: list[str]
) -> tuple[list[Cost], list[Cost | None]]:
    """The costs of `compress`, `cat`, and `compress` with each list of options; and those of the peers."""
    archive, bcf = bench.scratch("raced.gzdvcf"), bench.scratch("raced.bcf")
    compress = bench.command("compress", vcf, "-o", archive, "--force")
    bcftools = ["bcftools", "view", "--threads", bench.threads]
    writers = [compress, [*bcftools, "-Ob", vcf, "-o", bcf], *([*compress, *more] for more in variations)]
    ours, to_bcf, *varied = bench.in_turns(writers, rounds)
    cat, from_bcf = bench.in_turns([bench.command("cat", archive), [*bcftools, bcf]], rounds)
    return list(filter(None, [ours, cat, *varied])), [to_bcf, to_bcf and from_bcf]


def start_up(bench: Bench) -> Iterator[Table]:
    text, archive = bench.scratch("tiny.vcf"), bench.scratch("tiny.gzdvcf")
    write_long_allele(text, 1)
    measure([*GZDVCF, "compress", text, "-o", archive])
    commands: dict[str, list[object]] = {
        "python -c pass": [sys.executable, "-c", "pass"],
        "gzdvcf --version": [*GZDVCF, "--version"],
        "gzdvcf cat of three records": [*GZDVCF, "cat", archive],
    }
    table = Table(
        "start_up",
        "Start-up",
        [Column("command"), Column("ms", COUNT), Column("ms more than Python", COUNT, "≤ 80")],
        f"The quickest of {_START_REPEATS} runs.",
    )
    times = [
        1000 * min(measure(command) for _ in range(_START_REPEATS)).seconds for command in commands.values()
    ]
    for name, milliseconds in zip(commands, times, strict=True):
        table.add(name, milliseconds, milliseconds - times[0])
    yield table
