"""The parent's side of the process pool: which slot holds what, and whose turn it is."""

import os
import weakref
from collections import deque
from collections.abc import Callable, Generator, Iterator
from itertools import count, islice
from typing import Any

from gzdvcf.engine.executors import arena
from gzdvcf.engine.executors.base import Context, Result, Task
from gzdvcf.engine.executors.crew import Crew
from gzdvcf.errors import WorkerError

# A result is lent where it lies, with no copy. A caller that keeps many gets copies of the rest, which
# bounds the slots in use and the descriptors that their mappings hold.
_MOST_LENT = 3
_LEAST_BYTES_TO_LEND = 1 << 18
_SLOTS_PER_WORKER = 8


class Dispatcher:
    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._arena = arena.create_arena(workers * _SLOTS_PER_WORKER)
        self._crew = Crew(self._arena)
        self._map_numbers = count()
        self._unused_slots = count()
        self._free: list[int] = []
        self._running: set[int] = set()
        self._abandoned: list[list[int]] = []
        """The slots of each map that has ended, until none of its tasks is running."""
        self._lent: dict[int, weakref.ref[Any]] = {}
        self._closed = False

    @classmethod
    def open(cls, workers: int) -> "Dispatcher | None":
        """None where there is no shared memory to be had, as under a limit on the size of files."""
        try:
            return cls(workers)
        except OSError:
            return None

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
        os.close(self._arena)

    def _fill_slot(self, value: object) -> int:
        for slots in [slots for slots in self._abandoned if self._running.isdisjoint(slots)]:
            self._abandoned.remove(slots)
            self._free += slots
        self._reclaim_lent()
        slot = self._free.pop() if self._free else next(self._unused_slots)
        arena.store(self._arena, slot, value)
        return slot

    def _reclaim_lent(self) -> None:
        for slot in [slot for slot, mapping in self._lent.items() if mapping() is None]:
            del self._lent[slot]
            self._free.append(slot)

    def _start(self, slot: int, job_slot: int, map_number: int) -> None:
        if len(self._crew) < min(self._workers, len(self._running) + 1):
            try:
                self._crew.hire()
            except OSError as error:
                if not self._crew:
                    raise WorkerError(f"cannot start a worker: {error.strerror}. Use --threads 1.") from None
                self._workers = len(self._crew)
        while not self._crew.order(slot, job_slot, map_number):
            self._wait()
        self._running.add(slot)

    def _wait(self) -> None:
        self._running.difference_update(self._crew.finished())

    def _take(self, slot: int) -> Any:
        self._reclaim_lent()
        if len(self._lent) < _MOST_LENT and arena.stored_bytes(self._arena, slot) >= _LEAST_BYTES_TO_LEND:
            outcome, mapping = arena.load_in_place(self._arena, slot)
            self._lent[slot] = weakref.ref(mapping)
        else:
            outcome = arena.load_copy(self._arena, slot)
            self._free.append(slot)
        return outcome
