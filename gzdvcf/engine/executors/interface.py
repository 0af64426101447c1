"""The one interface of all executors, and the one that runs tasks in this process."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import TypeVar

from gzdvcf.buffers.team import Team
from gzdvcf.closable import Closable

Context = TypeVar("Context")
Task = TypeVar("Task")
Result = TypeVar("Result")
Work = Callable[[Context, Task], Result]
Results = Generator[Result, None, None]

_MOST_THREADS = 4
"""One block seldom has work for more."""


class Executor(Closable, ABC):
    """Runs a function on many tasks. Use it from one thread, and close it to stop all that it started."""

    workers: int = 1

    @abstractmethod
    def map(
        self, work: Work[Context, Task, Result], context: Context, tasks: Iterable[Task], ahead: int = 0
    ) -> Results[Result]:
        """Yield `work(context, task)` for each task, in order. A task's exception is raised in its turn.

        Tasks are drawn only as results are taken: at most `ahead` are drawn and not yet yielded (by
        default, twice the workers). The generator may be dropped early, and several may be alive at once.

        `work` must be importable, and the rest picklable. Each worker unpickles `context` once, so
        what is costly to load belongs in a `cached_property` of it. A task may be run more than once.
        """

    def _window(self, ahead: int) -> int:
        """How many tasks may be drawn and not yet yielded."""
        return max(ahead or 2 * self.workers, 1)


class SerialExecutor(Executor):
    """Runs each task in the caller's process, when its result is asked for, on a team of so many threads."""

    def __init__(self, threads: int = 1) -> None:
        self._helpers = min(threads, _MOST_THREADS) - 1

    def map(
        self, work: Work[Context, Task, Result], context: Context, tasks: Iterable[Task], ahead: int = 0
    ) -> Results[Result]:
        for task in tasks:
            # The team ends before the caller has control again, who may then fork.
            with Team(self._helpers):
                results = [work(context, task)]
            yield results.pop()


def rejoined(first: list[Task], rest: Iterator[Task]) -> Iterator[Task]:
    """The tasks that were looked at, and then the rest. Unlike `chain`, it lets go of their text."""
    while first:
        yield first.pop(0)
    yield from rest
