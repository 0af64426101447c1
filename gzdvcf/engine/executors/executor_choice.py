"""The executor that the user's options ask for. Each kind is imported only when it is chosen."""

from typing import TYPE_CHECKING

from gzdvcf.engine.executors.interface import Executor, SerialExecutor
from gzdvcf.engine.machine import usable_cpus

if TYPE_CHECKING:
    import concurrent.futures


def open_executor(
    threads: int | None = None, cluster: "str | concurrent.futures.Executor | None" = None
) -> Executor:
    """An executor with so many workers, here or on a cluster.

    `cluster` is a Dask scheduler's address, a Dask client, or any `concurrent.futures` executor. With one,
    `threads` is how many of its workers to keep busy.
    """
    if cluster is not None:
        from gzdvcf.engine.executors.cluster.dask import open_cluster

        return open_cluster(cluster, threads)
    workers = threads or usable_cpus()
    if workers == 1:
        return SerialExecutor()
    from gzdvcf.engine.executors.processes.lazy_pool import ProcessExecutor

    return ProcessExecutor(workers)
