"""The executor over anything with a `submit` that gives futures."""

import os
import pickle
import socket
import threading
import uuid
from collections import deque
from collections.abc import Callable, Iterable
from functools import partial
from itertools import islice
from typing import Any

from gzdvcf.engine.executors.interface import Context, Executor, Result, Results, Task, Work
from gzdvcf.engine.executors.outcome import Outcome, attempt
from gzdvcf.errors import WorkerError
from gzdvcf.version import __version__

_JOBS_KEPT = 2

# In each worker process: the latest functions with their contexts. Kernels hold the GIL and contexts have
# scratch space, so the threads of one process take turns.
_jobs: dict[str, Callable[[Any], object]] = {}
_turn = threading.Lock()


class FuturesExecutor(Executor):
    """Runs tasks on a `concurrent.futures` executor, which stays the caller's to shut down."""

    def __init__(self, executor: Any, workers: int) -> None:
        self._executor = executor
        self.workers = workers
        self._unfinished: set[Any] = set()

    def map(
        self, work: Work[Context, Task, Result], context: Context, tasks: Iterable[Task], ahead: int = 0
    ) -> Results[Result]:
        tasks = iter(tasks)
        job = _ask(self._share, pickle.dumps((work, context), 5))
        token = uuid.uuid4().hex
        pending: deque[Any] = deque()
        try:
            while True:
                for task in islice(tasks, max(self._window(ahead) - len(pending), 0)):
                    pending.append(
                        _ask(self._submit, run_task, __version__, token, job, pickle.dumps(task, 5))
                    )
                    self._unfinished.add(pending[-1])
                if not pending:
                    return
                outcome: Outcome = pickle.loads(_ask(self._result, pending[0]))
                self._unfinished.discard(pending.popleft())
                yield outcome.unwrap()
        finally:
            for future in pending:
                future.cancel()

    def close(self) -> None:
        """Cancel or wait for each unfinished task, since it may be writing what is about to be removed."""
        while self._unfinished:
            self._stop(self._unfinished.pop())

    def _share(self, job: bytes) -> Any:
        """What stands for the function and its context in each task."""
        return job

    def _submit(self, *call: Any) -> Any:
        return self._executor.submit(*call)

    def _stop(self, future: Any) -> None:
        if not future.cancel():
            future.exception()

    def _result(self, future: Any) -> Any:
        return future.result()


def _ask(request: Callable[..., Any], *arguments: Any) -> Any:
    """Call on the cluster, and turn a failure into a WorkerError.

    Tasks return their exceptions, so any that is raised here is the cluster's own.
    """
    try:
        return request(*arguments)
    except Exception as error:
        cause = f"{type(error).__name__}: {error}".splitlines()[0][:300]
        raise WorkerError(
            f"the cluster could not run a task ({cause}). "
            "Check that it is up, and that its workers have gzdvcf and enough memory."
        ) from error


def run_task(version: str, token: str, job: bytes, task: bytes) -> bytes:
    """Run one task in a cluster's worker.

    The task comes pickled and its outcome goes so: no scheduler looks inside, or picks the protocol.
    """
    return pickle.dumps(_run(version, token, job, task), 5)


def _run(version: str, token: str, job: bytes, task: bytes) -> Outcome:
    """A task's outcome, with advice if the worker has another version or cannot see a file."""
    if version != __version__:
        return _refusal(f"has gzdvcf {__version__}, not {version}. Install the same version everywhere.")
    with _turn:
        outcome = attempt(lambda: _job(token, job)(pickle.loads(task)))
    cause: BaseException | None = outcome.error
    while cause:
        if isinstance(cause, FileNotFoundError | PermissionError) and isinstance(cause.filename, str):
            return _refusal(
                f"cannot see {cause.filename}: {os.strerror(cause.errno or 0)}. "
                "Put every file on storage that all workers share, under the same path."
            )
        cause = cause.__cause__ or cause.__context__
    return outcome


def _job(token: str, job: bytes) -> Callable[[Any], object]:
    """The function with its context, unpickled once for all the tasks of this token."""
    if token not in _jobs:
        if len(_jobs) >= _JOBS_KEPT:
            del _jobs[next(iter(_jobs))]
        _jobs[token] = partial(*pickle.loads(job))
    return _jobs[token]


def _refusal(predicate: str) -> Outcome:
    return Outcome(None, WorkerError(f"a worker on {socket.gethostname()} {predicate}"))
