"""The parent's side of the process pool: which slot holds what, and whose turn it is."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterator
from itertools import count, islice
from typing import Any

from gzdvcf.engine.executors import arena
from gzdvcf.engine.executors.base import Context, Result, Task
from gzdvcf.engine.executors.crew import Crew
from gzdvcf.errors import WorkerError
from gzdvcf.vcf.buffer import Buffer

_SLOTS_PER_WORKER = 8


class Dispatcher:
    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._arena = arena.create_shared_file(workers * _SLOTS_PER_WORKER * arena.SLOT_BYTES)
        self._crew = Crew(self._arena)
        self._map_numbers = count()
        self._unused_slots = count()
        self._free: list[int] = []
        self._running: set[int] = set()
        self._abandoned: list[list[int]] = []
        """The slots of each map that has ended, until none of its tasks is running."""
        self._lent: dict[int, list[Buffer]] = {}
        """By the task's slot: the outcomes that came on trays, until their turn."""
        self._closed = False

    @classmethod
    def open(cls, workers: int) -> "Dispatcher | None":
        """None where no worker can be had, as under a limit on processes, or on the size of files."""
        dispatcher = None
        try:
            dispatcher = cls(workers)
            dispatcher._crew.hire()
        except OSError:
            if dispatcher:
                dispatcher.close()
            return None
        return dispatcher

    def map(
        self,
        function: Callable[[Context, Task], Result],
        context: Context,
        tasks: Iterator[Task],
        window: int,
    ) -> Generator[Result, None, None]:
        map_number = next(self._map_numbers)
        job_slot = self._fill_slot((function, context))
        pending: deque[int] = deque()
        try:
            while True:
                if self._closed:
                    raise WorkerError("the workers were stopped before their work was done.")
                for slot in map(self._fill_slot, islice(tasks, window - len(pending))):
                    pending.append(slot)
                    self._start(slot, job_slot, map_number)
                if not pending:
                    return
                while pending[0] in self._running:
                    self._wait()
                yield self._take(pending.popleft()).unwrap()
        finally:
            self._abandoned.append([job_slot, *pending])

    def close(self) -> None:
        self._closed = True
        self._crew.dismiss()
        self._lent.clear()
        os.close(self._arena)

    def _fill_slot(self, value: object) -> int:
        for slots in [slots for slots in self._abandoned if self._running.isdisjoint(slots)]:
            self._abandoned.remove(slots)
            self._free += slots
            for slot in slots:
                self._lent.pop(slot, None)
        slot = self._free.pop() if self._free else next(self._unused_slots)
        arena.store(self._arena, slot, arena.take_apart(value))
        return slot

    def _start(self, slot: int, job_slot: int, map_number: int) -> None:
        if len(self._crew) < min(self._workers, len(self._running) + 1):
            try:
                self._crew.hire()
            except OSError:
                self._workers = len(self._crew)
        while not self._crew.order(slot, job_slot, map_number):
            self._wait()
        self._running.add(slot)

    def _wait(self) -> None:
        for slot, lent in self._crew.finished():
            self._running.remove(slot)
            if lent:
                self._lent[slot] = lent

    def _take(self, slot: int) -> Any:
        parts = self._lent.pop(slot, None) or arena.load(self._arena, slot)
        self._free.append(slot)
        return arena.put_together(parts)
