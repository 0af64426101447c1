"""What one block costs the client, the scheduler and a worker, on a Dask cluster on this machine."""

import contextlib
import filecmp
from collections.abc import Iterator
from pathlib import Path

from tools.benchmark.bench import GZDVCF, Bench, info
from tools.benchmark.measure import CommandError, measure, own_cpu_seconds
from tools.benchmark.table import COUNT, Column, Table
from tools.local_cluster import LocalCluster


def block_costs(bench: Bench) -> Iterator[Table]:
    table = Table(
        "cluster",
        "CPU time per block on Dask, in ms",
        [
            Column("file"),
            Column("job"),
            *(Column(name, ",.1f") for name in ["worker", "client", "scheduler"]),
            Column("workers kept busy", COUNT),
        ],
        "The cost of a job on a tiny file is taken off first. The client and the scheduler are one process "
        "each, so the busier of them keeps up with that many workers. Each archive was the same as one made "
        "without Dask.",
    )
    folder = bench.work / "cluster"
    folder.mkdir()
    with contextlib.closing(LocalCluster(folder)) as cluster:
        cluster.ensure_workers(bench.threads)
        for sample in bench.timed:
            archive, local = bench.scratch("cluster.gzdvcf"), bench.scratch("local.gzdvcf")
            tiny = bench.tile(sample, 0.001)[2]
            fixed = min(_both_jobs(cluster, tiny, archive) for _ in range(2))
            bgzf = bench.tile(sample, bench.tile_megabytes)[2]
            both = _both_jobs(cluster, bgzf, archive)
            blocks = info(archive)["blocks"]
            for job, costs, overheads in zip(["compress", "cat"], both, fixed, strict=True):
                worker, client, scheduler = (
                    1000 * max(cost - overhead, 0) / blocks
                    for cost, overhead in zip(costs, overheads, strict=True)
                )
                busiest = max(client, scheduler)
                table.add(sample.kind, job, worker, client, scheduler, worker / busiest if busiest else None)
            measure([*GZDVCF, "compress", bgzf, "-o", local])
            if not filecmp.cmp(archive, local, shallow=False):
                raise CommandError(f"the archive of {sample.name} is not the same on Dask")
            bench.clear()
    yield table


def _both_jobs(cluster: LocalCluster, bgzf: Path, archive: Path) -> list[tuple[float, float, float]]:
    return [
        _cpu_seconds(cluster, "compress", bgzf, "-f", "-o", archive),
        _cpu_seconds(cluster, "cat", archive),
    ]


def _cpu_seconds(cluster: LocalCluster, *arguments: object) -> tuple[float, float, float]:
    """Of the workers, the client and the scheduler."""

    def so_far() -> tuple[float, float]:
        return sum(own_cpu_seconds(worker.pid) for worker in cluster.workers), own_cpu_seconds(
            cluster.scheduler.pid
        )

    before = so_far()
    client = measure([*GZDVCF, *arguments, "--scheduler", cluster.address]).cpu_seconds
    after = so_far()
    return after[0] - before[0], client, after[1] - before[1]
