"""Runs: rows in order, with their keys. The rows may be text, or anything else that acts as `Rows`."""

from array import array
from bisect import bisect_left
from collections.abc import Sequence
from typing import Generic, Protocol, Self, TypeVar

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.row_indices import first_rows
from gzdvcf.buffers.text_rows import shared
from gzdvcf.engine.sorting.sort_keys import KEY_BYTES, sort_order, take_keys

Key = tuple[int, ...]


class Rows(Protocol):
    """What merging asks of the rows. They must pickle too, to leave a worker or be spilled."""

    def __len__(self) -> int: ...

    @property
    def nbytes(self) -> int: ...

    def slice(self, start: int, stop: int) -> Self:
        """The rows from `start` up to `stop`, which may share memory with `self`."""

    @classmethod
    def gather(cls, sources: Sequence[Self], order: "array[int]") -> Self:
        """A copy of the rows that `order` names, counting through all the sources."""


RowsT = TypeVar("RowsT", bound=Rows)


class Run(Generic[RowsT]):
    """Some rows, and the packed sort key of each."""

    def __init__(self, keys: Buffer | memoryview, rows: RowsT) -> None:
        self.keys = memoryview(keys)
        self.rows = rows

    def __reduce__(self) -> tuple[object, ...]:
        return Run, (shared(self.keys), self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def nbytes(self) -> int:
        return self.keys.nbytes + self.rows.nbytes

    def key(self, row: int) -> Key:
        return tuple(self.keys[row * KEY_BYTES : (row + 1) * KEY_BYTES].cast("q"))

    def rows_below(self, key: Key) -> int:
        """How many rows have keys below this one. The run must be sorted."""
        return bisect_left(range(len(self)), key, key=self.key)

    def slice(self, start: int, stop: int) -> "Run[RowsT]":
        return Run(self.keys[start * KEY_BYTES : stop * KEY_BYTES], self.rows.slice(start, stop))


def sort_runs(runs: Sequence[Run[RowsT]], *, copy: bool = False) -> Run[RowsT]:
    """One sorted run of all the rows. Without `copy`, a lone run in order comes back as it is."""
    keys = runs[0].keys if len(runs) == 1 else b"".join(run.keys for run in runs)
    order = sort_order(keys)
    if order is None:
        if len(runs) == 1 and not copy:
            return runs[0]
        order = first_rows(len(keys) // KEY_BYTES)
    return Run(take_keys(keys, order), runs[0].rows.gather([run.rows for run in runs], order))
