"""The one interface of all executors, and its simplest form."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import Self, TypeVar

Context = TypeVar("Context")
Task = TypeVar("Task")
Result = TypeVar("Result")


class Executor(ABC):
    """Use it as a context manager, from one thread."""

    workers: int = 1

    @abstractmethod
    def map(
        self,
        function: Callable[[Context, Task], Result],
        context: Context,
        tasks: Iterable[Task],
        in_flight: int | None = None,
    ) -> Generator[Result, None, None]:
        """Yield `function(context, task)` for each task, in order. A task's exception is raised in its turn.

        Tasks are drawn only as results are taken: at most `in_flight` are drawn and not yet yielded (by
        default, twice the workers). The generator may be dropped early, and several may be alive at once.

        `function` must be importable, and the rest picklable. Each worker unpickles `context` once, so
        what is costly to load belongs in a `cached_property` of it. A task may be run more than once.
        """

    def close(self) -> None:  # noqa: B027
        """Stop all work that this executor started."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _window(self, in_flight: int | None) -> int:
        return max(in_flight or 2 * self.workers, 1)


class SerialExecutor(Executor):
    def map(
        self,
        function: Callable[[Context, Task], Result],
        context: Context,
        tasks: Iterable[Task],
        in_flight: int | None = None,
    ) -> Generator[Result, None, None]:
        for task in tasks:
            yield function(context, task)


def rejoined(first: list[Task], rest: Iterator[Task]) -> Iterator[Task]:
    """Unlike `itertools.chain`, this lets go of the first tasks, which may carry blocks of text."""
    while first:
        yield first.pop(0)
    yield from rest
