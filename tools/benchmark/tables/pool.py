"""Whether our own pool of workers earns its code, beside the standard library's."""

import sys
from collections.abc import Iterator

from tools.benchmark.bench import GZDVCF, Bench
from tools.benchmark.measure import measure
from tools.benchmark.table import RATIO, SECONDS, Column, Table

_CAT = """
import concurrent.futures, contextlib, sys, gzdvcf
path, threads, pool = sys.argv[1], int(sys.argv[2]), sys.argv[3]
with concurrent.futures.ProcessPoolExecutor(threads) if pool == "standard" else contextlib.nullcontext() as e:
    with gzdvcf.open(path, threads=threads, executor=e) as archive:
        archive.select().write("-")
"""


def pool_costs(bench: Bench) -> Iterator[Table]:
    table = Table(
        "pool",
        "CPU time of cat, by pool of workers",
        [
            Column("file"),
            Column("ours, s", SECONDS),
            Column("ProcessPoolExecutor, s", SECONDS),
            Column("ours / standard", RATIO),
        ],
        "The time is that of all processes together.",
    )
    for sample in bench.timed:
        archive = bench.scratch("tiled.gzdvcf")
        measure([*GZDVCF, "compress", bench.tile(sample, bench.tile_megabytes)[2], "-o", archive])
        ours, standard = (
            bench.time([sys.executable, "-c", _CAT, archive, bench.threads, pool]).cpu_seconds
            for pool in ("ours", "standard")
        )
        table.add(sample.kind, ours, standard, ours / standard)
        bench.clear()
    table.add_means()
    yield table
