"""The executor for a Dask cluster."""

import logging
import re
import sys
import warnings
from contextlib import ExitStack
from typing import Any

from gzdvcf.engine.executors.cluster.futures import FuturesExecutor
from gzdvcf.engine.machine import usable_cpus
from gzdvcf.errors import UsageError, WorkerError, install_advice

CONNECT_SECONDS = 10.0
WORKER_WAIT_SECONDS = 60.0
"""How long a job waits on a scheduler that has no worker, at its start or midway."""
_POLL_SECONDS = 1.0
_ADDRESS = re.compile(r"(\w+://)?([^\s/:]+|\[[^\s/]+\]):[0-9]{1,5}")


def open_cluster(cluster: Any, threads: int | None) -> FuturesExecutor:
    """The executor for a scheduler's address, a Dask client, or anything else with a `submit`."""
    if isinstance(cluster, str):
        with ExitStack() as owned:
            executor = DaskExecutor(_connect(cluster, owned), threads)
            executor.owned = owned.pop_all()
            return executor
    if distributed := sys.modules.get("distributed"):
        # Through the client itself, a context is sent once and not with every task.
        client = cluster._client if isinstance(cluster, distributed.cfexecutor.ClientExecutor) else cluster
        if isinstance(client, distributed.Client):
            return DaskExecutor(client, threads)
    if not hasattr(cluster, "submit"):
        raise UsageError(f"{cluster!r} is not a scheduler's address, a Dask client or an executor.")
    return FuturesExecutor(cluster, threads or getattr(cluster, "_max_workers", None) or usable_cpus())


class DaskExecutor(FuturesExecutor):
    """Runs tasks through a Dask client. Dask itself runs a task again when its worker dies."""

    def __init__(self, client: Any, threads: int | None) -> None:
        super().__init__(client, threads or max(len(client.nthreads()), 1))
        self._follows_cluster = threads is None
        self.owned = ExitStack()
        """The client, unless it is the caller's."""

    def close(self) -> None:
        with self.owned:
            super().close()

    def _share(self, job: bytes) -> Any:
        # The result of a task can be made again if the workers that hold it die. Scattered data cannot.
        return self._submit(bytes, job)

    def _submit(self, *call: Any) -> Any:
        with warnings.catch_warnings():
            # A block from a pipe or from plain gzip has no other way to a worker.
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._executor.submit(*call, pure=False)

    def _stop(self, future: Any) -> None:
        future.cancel()

    def _result(self, future: Any) -> Any:
        """Wait for a task for as long as the cluster has workers, or has not been long without."""
        deserted_seconds = 0.0
        while deserted_seconds < WORKER_WAIT_SECONDS:
            try:
                return future.result(timeout=_POLL_SECONDS)
            except TimeoutError:
                workers = len(self._executor.nthreads())
            deserted_seconds = 0.0 if workers else deserted_seconds + _POLL_SECONDS
            if self._follows_cluster:
                self.workers = max(workers, 1)
        raise TimeoutError(f"it had no worker for {WORKER_WAIT_SECONDS:g} seconds")


def _connect(address: str, owned: ExitStack) -> Any:
    """A client for the scheduler at that address, which `owned` will close."""
    if not _ADDRESS.fullmatch(address):
        raise UsageError(f"{address!r} is not a scheduler's address, which looks like tcp://HOST:8786.")
    try:
        import distributed
    except ImportError:
        raise WorkerError(f"--scheduler needs Dask. {install_advice('dask')}") from None
    # A client that loses its scheduler logs pages of tracebacks, beside the error that is raised.
    for log in map(logging.getLogger, ["distributed", "distributed.client"]):
        owned.callback(log.setLevel, log.level)
        log.setLevel(logging.CRITICAL)
    client_class: Any = distributed.Client
    try:
        client = client_class(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (ValueError, TypeError, RuntimeError) as error:
        raise WorkerError(f"{address}: Dask cannot connect: {str(error).splitlines()[0]}") from None
    except OSError:
        raise WorkerError(
            f"{address}: no Dask scheduler answered within {CONNECT_SECONDS:g} seconds. "
            "Check the address, and that the scheduler is running."
        ) from None
    owned.callback(client.close)
    return client
