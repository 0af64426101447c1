"""The main loop of a worker process."""

import _thread
import gc
import os
import struct
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

from gzdvcf.engine.executors.arena import load_copy, store
from gzdvcf.engine.executors.outcome import Outcome, attempt

ORDER = struct.Struct("=qqq")
"""The task's slot, the slot of its function and context, and the number of the map that they belong to."""
REPLY = struct.Struct("=q")
"""The task's slot, which now holds its outcome."""
_ALLOCATIONS_PER_COLLECTION = 10_000


def serve(arena: int, orders: int, replies: int, lifeline: int) -> None:
    """All workers read one pipe of orders, so whichever is free takes the next. An order is read whole."""
    # A block of many columns makes thousands of objects, and few of them are garbage in cycles.
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    _thread.start_new_thread(_end_with_parent, (lifeline,))

    @lru_cache(maxsize=2)
    def job(slot: int, _map_number: int) -> Callable[[Any], object]:
        return partial(*load_copy(arena, slot))

    def run(slot: int, job_slot: int, map_number: int) -> None:
        outcome = attempt(lambda: job(job_slot, map_number)(load_copy(arena, slot)))
        if error := attempt(lambda: store(arena, slot, outcome)).error:
            store(arena, slot, Outcome(None, error))

    try:
        while order := os.read(orders, ORDER.size):
            slot, job_slot, map_number = ORDER.unpack(order)
            run(slot, job_slot, map_number)
            os.write(replies, REPLY.pack(slot))
    except BrokenPipeError:
        pass


def _end_with_parent(lifeline: int) -> None:
    """Nothing is ever written to the lifeline: the read returns when the parent is gone."""
    os.read(lifeline, 1)
    os._exit(1)
