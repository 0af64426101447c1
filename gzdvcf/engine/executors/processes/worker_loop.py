"""The main loop of a worker process."""

import _thread
import gc
import os
import struct
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any

from gzdvcf.engine.executors import result_allocator
from gzdvcf.engine.executors.outcome import Outcome, attempt
from gzdvcf.engine.executors.processes.huge_pages import tune_heap
from gzdvcf.engine.executors.processes.result_buffers import NO_AREA, WorkerAreas
from gzdvcf.engine.executors.processes.task_slots import load, put_together, store, take_apart

ORDER = struct.Struct("=qqq")
"""The task's slot, the slot of its function and context, and the number of the map that they belong to."""
REPLY = struct.Struct("=qq")
"""The task's slot, and the area that holds its outcome. With no area, the slot holds it."""
_ALLOCATIONS_PER_COLLECTION = 100_000


def serve(orders: int, replies: int, lifeline: int, area_file: int, *slot_files: int) -> None:
    """Run each task that is ordered, and reply where its outcome lies, until the parent is gone.

    All workers read one pipe of orders, so whichever is free takes the next. An order is read whole.
    """
    # A block of many columns makes thousands of objects, and few of them are garbage in cycles.
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    # A limit on processes counts threads too. Without this one, the worker ends at its next order.
    with suppress(RuntimeError):
        _thread.start_new_thread(_end_with_parent, (lifeline,))
    tune_heap()
    # A task that imports NumPy would start a thread for each CPU.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    areas = WorkerAreas(area_file)
    result_allocator.allocate_with(areas.buffer)

    @lru_cache(maxsize=2)
    def job(slot: int, _map_number: int) -> Callable[[Any], object]:
        return partial(*put_together(load(slot_files, slot)))

    def deliver(slot: int, outcome: Outcome) -> int:
        parts = take_apart(outcome)
        if (area := areas.lend(parts)) == NO_AREA:
            store(slot_files, slot, parts)
        return area

    def run(slot: int, job_slot: int, map_number: int) -> int:
        outcome = attempt(lambda: job(job_slot, map_number)(put_together(load(slot_files, slot))))
        area, error = attempt(lambda: deliver(slot, outcome))
        return deliver(slot, Outcome(None, error)) if error else int(area)

    try:
        while order := os.read(orders, ORDER.size):
            slot, job_slot, map_number = ORDER.unpack(order)
            os.write(replies, REPLY.pack(slot, run(slot, job_slot, map_number)))
    except BrokenPipeError:
        pass


def _end_with_parent(lifeline: int) -> None:
    """End this process when the parent is gone. Only that ends a read of the lifeline."""
    os.read(lifeline, 1)
    os._exit(1)
