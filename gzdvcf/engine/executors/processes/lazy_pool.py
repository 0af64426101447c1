"""The executor for one machine, which starts its pool of processes only when there is work to share."""

from collections.abc import Iterable
from itertools import islice
from typing import TYPE_CHECKING

from gzdvcf.engine.executors.interface import (
    Context,
    Executor,
    Result,
    Results,
    SerialExecutor,
    Task,
    Work,
    rejoined,
)
from gzdvcf.errors import warn

if TYPE_CHECKING:
    from gzdvcf.engine.executors.processes.dispatcher import Dispatcher


class ProcessExecutor(Executor):
    """Runs tasks in child processes. None is started, nor their code imported, until a map has two tasks.

    Until then, threads share the one task.
    """

    def __init__(self, workers: int) -> None:
        self.workers = workers
        self._dispatcher: Dispatcher | None = None

    def map(
        self, work: Work[Context, Task, Result], context: Context, tasks: Iterable[Task], ahead: int = 0
    ) -> Results[Result]:
        tasks = iter(tasks)
        first = list(islice(tasks, 2))
        if self._dispatcher and not self._dispatcher.is_usable:
            self.close()
        if self._dispatcher is None and len(first) > 1 and self.workers > 1:
            from gzdvcf.engine.executors.processes.dispatcher import Dispatcher

            try:
                self._dispatcher = Dispatcher(self.workers)
            except OSError as error:
                warn(f"no worker could be started, so one process does all the work: {error.strerror}")
                self.workers = 1
        if self._dispatcher is None:
            yield from SerialExecutor(self.workers).map(work, context, rejoined(first, tasks))
        elif first:
            yield from self._dispatcher.map(work, context, rejoined(first, tasks), self._window(ahead))

    def close(self) -> None:
        if self._dispatcher:
            self._dispatcher.close()
            self._dispatcher = None
