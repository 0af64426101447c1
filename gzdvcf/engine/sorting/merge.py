"""Merges sorted runs that arrive in order of their least keys, in bounded memory.

Whatever lies below the next run's least key can be given out at once, which for sorted input is everything.
The rest waits. When too much waits, it is spilled to one temporary file in small chunks, and each chunk
comes back when its own least key is due. Inversions, strays and shuffled input need nothing else.
"""

from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from typing import Generic

from gzdvcf.engine.sorting.runs import Key, RowsT, Run, sort_runs
from gzdvcf.engine.sorting.sort_keys import LAST_RANK
from gzdvcf.engine.sorting.spill import Spill

BEYOND_ALL: Key = (LAST_RANK + 1,)
_CHUNKS_PER_SPILL = 512
_MERGES_PER_SPILL = 8
_SAMPLED_KEYS = 256
_RUN_OVERHEAD_BYTES = 2048


def merge_runs(
    arrivals: Iterable[tuple[Run[RowsT] | None, Key]], memory: int, is_secret: bool = False
) -> Iterator[RowsT]:
    """Yield the rows of all the runs in order, holding about `memory` bytes at most.

    Each run, or the lack of one, comes with a key that no later run goes below. What has to wait is copied,
    so that the workers' shared memory can be used again.
    """
    # The other half is for the run that has just come, and for the copies that merging makes.
    with Spill[RowsT](is_secret) as spill:
        merger = _Merger(spill, memory // 2)
        for run, later_keys in arrivals:
            yield from merger.admit(run, later_keys)


class _Merger(Generic[RowsT]):
    """Holds the rows that are not yet due, in memory up to `most_bytes` and beyond that in the spill."""

    def __init__(self, spill: Spill[RowsT], most_bytes: int) -> None:
        self._spill = spill
        self._most_bytes = most_bytes
        self._waiting: list[tuple[Key, int, Run[RowsT], int]] = []
        """A heap of each run's least key, a tiebreak, the run, and the bytes that it keeps alive."""
        self._waiting_bytes = 0
        self._tiebreak = 0

    def admit(self, run: Run[RowsT] | None, limit: Key) -> Iterator[RowsT]:
        """Take in a run, and yield in order all the rows whose keys are below `limit`."""
        due = run.rows_below(limit) if run else 0
        if run:
            self._hold(run.slice(0, due), 0)
        while True:
            self._recall(limit)
            spilled = self._spill.least_key
            # Just past the spilled key, so that even a forged archive's equal keys make progress.
            bound = limit if spilled is None else min(limit, (*spilled, 0))
            yield from _interleave(self._release(bound))
            if bound == limit:
                break
            self._spill_if_full()
        if run and due < len(run):
            rest = sort_runs([run.slice(due, len(run))], copy=True)
            self._hold(rest, rest.nbytes)
            self._spill_if_full()

    def _hold(self, run: Run[RowsT], kept_bytes: int) -> None:
        """Let a run wait, and count the bytes that it keeps alive."""
        if len(run):
            self._tiebreak += 1
            heappush(self._waiting, (run.key(0), self._tiebreak, run, kept_bytes))
            self._waiting_bytes += kept_bytes + _RUN_OVERHEAD_BYTES

    def _recall(self, limit: Key) -> None:
        """Bring back spilled chunks that start below `limit`.

        Many chunks at a time, since each release costs a search in every run that waits.
        """
        recalled = 0
        while (
            (key := self._spill.least_key) is not None
            and key < limit
            and recalled <= self._most_bytes // _MERGES_PER_SPILL
        ):
            chunk = self._spill.pop()
            self._hold(chunk, chunk.nbytes)
            recalled += chunk.nbytes + _RUN_OVERHEAD_BYTES

    def _release(self, bound: Key) -> list[Run[RowsT]]:
        """Take the waiting rows below `bound`, as runs in order of their least keys."""
        released = []
        while self._waiting and self._waiting[0][0] < bound:
            _, _, run, kept_bytes = heappop(self._waiting)
            self._waiting_bytes -= kept_bytes + _RUN_OVERHEAD_BYTES
            due = run.rows_below(bound)
            released.append(run.slice(0, due))
            rest = run.slice(due, len(run))
            if len(rest) and rest.nbytes < kept_bytes // 4:
                rest = sort_runs([rest], copy=True)
                kept_bytes = rest.nbytes
            self._hold(rest, kept_bytes)
        return released

    def _spill_if_full(self) -> None:
        """If too much waits, merge it all and move it to the spill in small chunks."""
        if self._waiting_bytes <= self._most_bytes:
            return
        chunk_bytes = max(self._most_bytes // _CHUNKS_PER_SPILL, 4 * _RUN_OVERHEAD_BYTES)
        for bound in self._quantiles():
            if released := self._release(bound):
                merged = sort_runs(released)
                step = max(len(merged) * chunk_bytes // merged.nbytes, 1)
                for start in range(0, len(merged), step):
                    self._spill.push(merged.slice(start, min(start + step, len(merged))))

    def _quantiles(self) -> list[Key]:
        """Keys that cut what waits into equal shares. Merging copies, so it takes a share at a time."""
        runs = [run for _, _, run, _ in self._waiting]
        step = sum(map(len, runs)) // _SAMPLED_KEYS + 1
        keys = sorted(run.key(row) for run in runs for row in range(0, len(run), step))
        return [*keys[:: len(keys) // _MERGES_PER_SPILL + 1][1:], BEYOND_ALL]


def _interleave(runs: list[Run[RowsT]]) -> Iterator[RowsT]:
    """Yield in order the rows of runs that are in order of their least keys.

    Rows before or after all the other runs' are not copied.
    """
    if len(runs) < 2:
        yield from (run.rows for run in runs)
        return
    alone_until = runs[0].rows_below(runs[1].key(0))
    if alone_until:
        yield runs[0].rows.slice(0, alone_until)
    if alone_until == len(runs[0]) and len(runs) == 2:
        yield runs[1].rows
        return
    runs[0] = runs[0].slice(alone_until, len(runs[0]))
    *others, last = sorted(filter(len, runs), key=lambda run: run.key(len(run) - 1))
    alone_from = last.rows_below(others[-1].key(len(others[-1]) - 1))
    yield sort_runs([*others, last.slice(0, alone_from)]).rows
    yield last.rows.slice(alone_from, len(last))
