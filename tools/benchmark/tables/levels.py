"""Each level on the tiled files, beside all the peers."""

from collections.abc import Iterator
from typing import NamedTuple

from tools.benchmark.bench import LEVELS, Bench, seconds, size
from tools.benchmark.inputs.corpus import Sample
from tools.benchmark.measure import Cost
from tools.benchmark.table import COUNT, MEGABYTE, RATIO, SHARE, Column, Table, ratio
from tools.benchmark.tables.size import PEERS

_ONE_WORKER = "one worker"
_XZ_BLOCK_BYTES = 24 << 20
_XZ_BLOCKS_PER_THREAD = 2


class _Timings(NamedTuple):
    label: str
    megabytes: float
    compress: dict[str, Cost | None]
    cat: dict[str, Cost | None]
    """Both are by the name of the peer or the level."""


def levels(bench: Bench) -> Iterator[Table]:
    timings = [_time_all(bench, sample) for sample in bench.timed]
    yield _rates("compress_rate", "Compression, in MB of text a second", timings, "compress")
    yield _rates("cat_rate", "Printing, in MB of text a second", timings, "cat")
    yield _speed_ups(bench, timings)
    yield _resources(timings)


def _time_all(bench: Bench, sample: Sample) -> _Timings:
    _, text, bgzf = bench.tile(sample, bench.tile_megabytes)
    timings = _Timings(f"{sample.kind} ({sample.name})", size(text) / MEGABYTE, {}, {})
    threads = bench.threads
    start = bench.scratch("start.vcf")
    with text.open("rb") as file:
        start.write_bytes(file.read(_XZ_BLOCKS_PER_THREAD * threads * _XZ_BLOCK_BYTES))
    bcftools: list[object] = ["bcftools", "view", "--threads", threads]
    peers: dict[str, tuple[list[object], list[object]]] = {
        "bgzip": (["bgzip", "-@", threads, "-c", text], ["bgzip", "-@", threads, "-dc"]),
        "BCF": ([*bcftools, "-Ob", bgzf], bcftools),
        "zstd -3": (["zstd", "-3", f"-T{threads}", "-c", text], ["zstd", "-dc"]),
        "xz -6": (["xz", "-6", f"-T{threads}", "-c", start], ["xz", f"-T{threads}", "-dc"]),
    }
    for name, (pack, unpack) in peers.items():
        packed = bench.scratch("packed.gz")
        timings.compress[name] = bench.peer(pack, packed)
        timings.cat[name] = timings.compress[name] and bench.peer([*unpack, packed])
    for costs in (timings.compress, timings.cat):
        costs["xz -6"] = (xz := costs["xz -6"]) and xz._replace(seconds=xz.seconds * size(text) / size(start))
    for name, options in [*LEVELS.items(), (_ONE_WORKER, [])]:
        archive, workers = bench.scratch("tiled.gzdvcf"), 1 if name == _ONE_WORKER else threads
        timings.compress[name] = bench.ours("compress", bgzf, "-o", archive, *options, threads=workers)
        timings.cat[name] = bench.ours("cat", archive, threads=workers)
        if name in LEVELS:
            bench.check_round_trip(archive, text)
    bench.clear()
    return timings


def _rates(key: str, title: str, timings: list[_Timings], job: str) -> Table:
    formats = [*PEERS, *LEVELS]
    table = Table(key, title, [Column("file"), *(Column(name, ",.1f") for name in formats)])
    if job == "compress":
        table.note = "bcftools and gzdvcf read BGZF, and the others read plain text."
    for each in timings:
        table.add(each.label, *(ratio(each.megabytes, seconds(getattr(each, job)[name])) for name in formats))
    table.add_means(",.1f")
    return table


def _speed_ups(bench: Bench, timings: list[_Timings]) -> Table:
    table = Table(
        "levels",
        "Each level: times as fast as the peer",
        [
            Column("file"),
            Column("compress", RATIO),
            Column("compress --fast", RATIO, "≥ 3"),
            Column("cat", RATIO),
            Column("cat of --fast", RATIO, "≥ 3"),
            Column("compress --best", RATIO, "≥ 3"),
            Column("cat of --best", RATIO, "≥ 3"),
            Column("compress, over one worker", RATIO, "≥ 1.7"),
            Column("cat, over one worker", RATIO, "≥ 1.7"),
        ],
        f"Wall time on {bench.tile_megabytes:g} MB of text, with {bench.threads} threads each. The peer of "
        "`compress` is `bcftools view -Ob`, and that of `cat` is `bcftools view` of that BCF. The peer of "
        "`--best`, both ways, is `xz -6` compressing the text. xz works on blocks of 24 MiB that are "
        "independent, so it is timed on two for each thread, and its time is scaled to the whole.",
    )
    for label, _, compress, cat in timings:
        pairs = [
            (compress["BCF"], compress["default"]),
            (compress["BCF"], compress["--fast"]),
            (cat["BCF"], cat["default"]),
            (cat["BCF"], cat["--fast"]),
            (compress["xz -6"], compress["--best"]),
            (compress["xz -6"], cat["--best"]),
            (compress[_ONE_WORKER], compress["default"]),
            (cat[_ONE_WORKER], cat["default"]),
        ]
        table.add(label, *(ratio(seconds(peer), seconds(ours)) for peer, ours in pairs))
    table.add_means()
    return table


def _resources(timings: list[_Timings]) -> Table:
    table = Table(
        "resources",
        "Cores, the parent's share of CPU time, and peak memory in MB",
        [
            Column("file"),
            Column("job"),
            Column("cores busy", RATIO),
            Column("parent", SHARE),
            *(Column(name, COUNT, "< 600" if name in LEVELS else "") for name in [*LEVELS, *PEERS]),
        ],
        "Cores and the parent's share are at the default level. The share includes start-up, and its inverse "
        "caps the speed-up on many cores. Memory is summed over all processes, with mapped files left out. "
        "What a forked worker still shares with its parent counts in both.",
    )
    for label, _, compress, cat in timings:
        for job, costs in [("compress", compress), ("cat", cat)]:
            peaks = [cost and cost.peak_bytes / MEGABYTE for cost in map(costs.get, [*LEVELS, *PEERS])]
            ours = costs["default"]
            table.add(label, job, ours and ours.cores, ours and ours.parent_share, *peaks)
    return table
