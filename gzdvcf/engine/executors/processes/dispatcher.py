"""The parent's side of the process pool: which slot holds what, and whose turn it is."""

import os
import weakref
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import count, islice
from typing import Any

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.engine.executors.interface import Context, Result, Results, Task, Work
from gzdvcf.engine.executors.processes import task_slots
from gzdvcf.engine.executors.processes.children import Children
from gzdvcf.errors import WorkerError, warn

_SLOTS_PER_WORKER = 8


class Dispatcher:
    """Hands tasks to the workers through slots, and takes their results back in order.

    It is closed when it is dropped, and at the first failure, after which its record of the slots may be
    wrong.
    """

    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._owner = os.getpid()
        with ExitStack() as resources:
            self._slot_files: list[int] = []
            for _ in range(task_slots.count_slot_files(workers * _SLOTS_PER_WORKER)):
                self._slot_files.append(task_slots.create_shared_file(0))
                resources.callback(os.close, self._slot_files[-1])
            self._children = Children(self._slot_files)
            resources.callback(self._children.stop)
            self._children.start_another()
            self._release = weakref.finalize(self, resources.pop_all().close)
        self._map_numbers = count()
        self._unused_slots = count()
        self._free: list[int] = []
        self._running: set[int] = set()
        self._abandoned: list[list[int]] = []
        """The slots of each map that has ended, until none of its tasks is running."""
        self._lent: dict[int, list[Buffer]] = {}
        """By the task's slot: the outcomes that came on areas, until their turn."""

    @property
    def is_usable(self) -> bool:
        """Whether it is open, and is this process's own.

        A fork of the caller's shares the slots and the pipes, and would take the wrong results.
        """
        return self._release.alive and self._owner == os.getpid()

    def map(
        self, work: Work[Context, Task, Result], context: Context, tasks: Iterator[Task], window: int
    ) -> Results[Result]:
        """As `Executor.map`, with at most `window` tasks drawn and not yet yielded."""
        map_number = next(self._map_numbers)
        job_slot = self._fill_slot((work, context))
        pending: deque[int] = deque()
        try:
            while True:
                if not self.is_usable:
                    raise WorkerError("the workers were stopped, or are another process's. Read it anew.")
                for slot in map(self._fill_slot, islice(tasks, window - len(pending))):
                    pending.append(slot)
                    with self._closing_on_failure():
                        self._start(slot, job_slot, map_number)
                if not pending:
                    return
                with self._closing_on_failure():
                    while pending[0] in self._running:
                        self._wait()
                yield self._take(pending.popleft()).unwrap()
        finally:
            self._abandoned.append([job_slot, *pending])

    def close(self) -> None:
        self._release()
        self._lent.clear()

    @contextmanager
    def _closing_on_failure(self) -> Iterator[None]:
        try:
            yield
        except BaseException:
            self.close()
            raise

    def _fill_slot(self, value: object) -> int:
        """Store the value in a free slot, and give its number. Ended maps give theirs back first."""
        for slots in [slots for slots in self._abandoned if self._running.isdisjoint(slots)]:
            self._abandoned.remove(slots)
            self._free += slots
            for slot in slots:
                self._lent.pop(slot, None)
        slot = self._free.pop() if self._free else next(self._unused_slots)
        task_slots.store(self._slot_files, slot, task_slots.take_apart(value))
        return slot

    def _start(self, slot: int, job_slot: int, map_number: int) -> None:
        """Order a task, after starting another worker if all are busy and there may be more."""
        if len(self._children) < min(self._workers, len(self._running) + 1):
            try:
                self._children.start_another()
            except OSError as error:
                warn(f"only {len(self._children)} of {self._workers} workers could start: {error.strerror}")
                self._workers = len(self._children)
        while not self._children.order(slot, job_slot, map_number):
            self._wait()
        self._running.add(slot)

    def _wait(self) -> None:
        for slot, lent in self._children.finished():
            self._running.remove(slot)
            if lent:
                self._lent[slot] = lent

    def _take(self, slot: int) -> Any:
        """The outcome of a finished task, whose slot is then free."""
        parts = self._lent.pop(slot, None) or task_slots.load(self._slot_files, slot)
        self._free.append(slot)
        return task_slots.put_together(parts)
