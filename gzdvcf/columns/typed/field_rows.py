"""Records as packed rows of some fields: compact enough to sort and to send, and one step from arrays."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.row_indices import first_rows
from gzdvcf.buffers.text_rows import TextRows
from gzdvcf.columns.typed.field_type import FLAG, FieldType
from gzdvcf.columns.typed.row_packer import gap_bits
from gzdvcf.columns.typed.to_arrays import Words, spread_numbers


class Spread(NamedTuple):
    values: NDArray[Any]
    """By record, sample and value. Those of a text are numbers of `Words`."""
    most: int
    """The most values that a sample has."""
    collides: bool = False
    """Whether a real integer is -1 or -2, which also stand for missing and fill."""


class FieldRows:
    """The rows are those of `columns.packing`. A field that no record has may be left out."""

    def __init__(self, count: int, fields: dict[bytes, TextRows], misfits: Iterable[bytes] = ()) -> None:
        self._count = count
        self.fields = fields
        self.misfits = frozenset(misfits)
        """The fields that lost some value, which their forms could not hold."""

    def __len__(self) -> int:
        return self._count

    @property
    def nbytes(self) -> int:
        return sum(rows.nbytes for rows in self.fields.values())

    def slice(self, start: int, stop: int) -> Self:
        fields = {field: rows.slice(start, stop) for field, rows in self.fields.items()}
        return type(self)(stop - start, fields, self.misfits)

    @classmethod
    def gather(cls, sources: Sequence[Self], order: "array[int]") -> Self:
        present = dict.fromkeys(field for source in sources for field in source.fields)
        fields = {
            field: TextRows.gather([source._of(field) for source in sources], order) for field in present
        }
        return cls(len(order), fields, (field for source in sources for field in source.misfits))

    @classmethod
    def joined(cls, sources: Sequence[Self]) -> Self:
        """A copy of them all, one after another."""
        return cls.gather(sources, first_rows(sum(map(len, sources))))

    def numbers(
        self,
        form: FieldType,
        shape: tuple[int, int],
        lanes: int = 1,
        first: int = 0,
        mask: NDArray[Any] | None = None,
    ) -> Spread:
        """For `shape` records and samples, from sample `first` of the `lanes` that there are."""
        rows, out = self._of(form.field), np.empty((*shape, form.width), packed_type(form))
        is_float = out.dtype.kind == "f"
        gap, bits = gap_bits(out.itemsize, is_float), out.view(f"i{out.itemsize}")
        marks = None if mask is None else mask.view(np.uint8)
        most, collides = spread_numbers(rows.text, rows.bounds, lanes, first, bits, marks, gap, is_float)
        return Spread(out == 1 if form.dtype == FLAG else out, most, collides)

    def texts(self, form: FieldType, shape: tuple[int, int], words: Words, first: int = 0) -> Spread:
        rows, out = self._of(form.field), np.empty((*shape, form.width), np.int32)
        return Spread(out, words.spread(rows.text, rows.bounds, first, out, form.has_dimension))

    def _of(self, field: bytes) -> TextRows:
        if field in self.fields:
            return self.fields[field]
        return TextRows(Buffer(), np.zeros(self._count + 1, np.int64).data)


def packed_type(form: FieldType) -> np.dtype[Any]:
    return np.dtype("i1" if form.dtype == FLAG else form.dtype)


def in_multiples(batches: Iterable[FieldRows], size: int) -> Iterator[FieldRows]:
    """The same rows in groups whose lengths are multiples of `size`, but for the last.

    What has to wait is copied, so that the workers' shared memory can be used again.
    """
    waiting: list[FieldRows] = []
    lacking = size
    for rows in batches:
        start = 0
        if waiting and len(rows) >= lacking:
            yield FieldRows.joined([*waiting, rows.slice(0, lacking)])
            waiting, start, lacking = [], lacking, size
        stop = start if waiting else len(rows) - (len(rows) - start) % size
        if start < stop:
            yield rows.slice(start, stop)
        if stop < len(rows):
            waiting.append(FieldRows.joined([rows.slice(stop, len(rows))]))
            lacking -= len(rows) - stop
    if waiting:
        yield FieldRows.joined(waiting)
