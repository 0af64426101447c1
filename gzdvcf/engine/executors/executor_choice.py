"""The executor that the user's options ask for. Each kind is imported only when it is chosen."""

import os
from typing import TYPE_CHECKING

from gzdvcf.engine.executors.interface import Executor, SerialExecutor

if TYPE_CHECKING:
    import concurrent.futures


def usable_cpus() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def open_executor(
    threads: int | None = None, cluster: "str | concurrent.futures.Executor | None" = None
) -> Executor:
    """`cluster` is a Dask scheduler's address, a Dask client, or any `concurrent.futures` executor.

    With a cluster, `threads` is how many of its workers to keep busy.
    """
    if cluster is not None:
        from gzdvcf.engine.executors.cluster.dask import open_cluster

        return open_cluster(cluster, threads)
    workers = threads or usable_cpus()
    if workers == 1:
        return SerialExecutor()
    from gzdvcf.engine.executors.processes.lazy_pool import ProcessExecutor

    return ProcessExecutor(workers)
