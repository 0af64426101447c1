"""Records as packed rows of some fields: compact enough to sort and to send, and one step from arrays."""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.row_indices import first_rows
from gzdvcf.buffers.text_rows import TextRows
from gzdvcf.buffers.utf8 import to_text
from gzdvcf.columns.typed.field_texts import FieldTexts, Source
from gzdvcf.columns.typed.field_type import FLAG, GENOTYPE, FieldType
from gzdvcf.columns.typed.row_packer import NumberPacker, gap_bits
from gzdvcf.columns.typed.to_arrays import FILL_WORD, Words, spread_numbers


class Spread(NamedTuple):
    """A field as an array, and what was seen on the way."""

    values: NDArray[Any]
    """By record, sample and value. Those of a text are numbers of `Words`."""
    most: int
    """The most values that a sample has."""
    collides: bool = False
    """Whether a real integer is -1 or -2, which also stand for missing and fill."""


class FieldRows:
    """Some records, as a packed row for each field. A field that no record has may be left out."""

    def __init__(self, count: int, fields: dict[bytes, TextRows], misfits: Iterable[bytes] = ()) -> None:
        self._count = count
        self.fields = fields
        self.misfits = frozenset(misfits)
        """The fields that lost some value, which their field types could not hold."""

    @classmethod
    def packed(
        cls,
        wanted: Iterable[FieldType],
        find_sources: Callable[[FieldType], list[Source]],
        rows: int,
        samples: int,
    ) -> Self:
        """Pack the wanted fields of so many records, from the columns that hold each."""
        fields, misfits = {}, []
        for field in wanted:
            if not (sources := find_sources(field)):
                continue
            lanes = samples if field.is_per_sample else 1
            if field.is_text:
                fields[field.name] = TextRows(*FieldTexts(sources.copy, rows, lanes).packed())
            else:
                dtype = packed_type(field)
                packer = NumberPacker(dtype.itemsize, dtype.kind == "f", field.name == GENOTYPE, field.width)
                fields[field.name] = TextRows(*packer.pack(sources, rows, lanes))
                misfits += [field.name] * packer.has_misfits
        return cls(rows, fields, misfits)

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
        """A copy of the records that `order` names, counting through all the sources."""
        present = dict.fromkeys(field for source in sources for field in source.fields)
        fields = {
            field: TextRows.gather([source.of(field) for source in sources], order) for field in present
        }
        return cls(len(order), fields, (field for source in sources for field in source.misfits))

    @classmethod
    def joined(cls, sources: Sequence[Self]) -> Self:
        """A copy of them all, one after another."""
        return cls.gather(sources, first_rows(sum(map(len, sources))))

    def numbers(
        self,
        field: FieldType,
        shape: tuple[int, int],
        lanes: int = 1,
        first: int = 0,
        mask: NDArray[Any] | None = None,
    ) -> Spread:
        """A field of numbers for `shape` records and samples, from sample `first` of `lanes` in all."""
        rows, out = self.of(field.name), np.empty((*shape, field.width), packed_type(field))
        is_float = out.dtype.kind == "f"
        gap, bits = gap_bits(out.itemsize, is_float), out.view(f"i{out.itemsize}")
        marks = None if mask is None else mask.view(np.uint8)
        most, collides = spread_numbers(rows.text, rows.bounds, lanes, first, bits, marks, gap, is_float)
        return Spread(out == 1 if field.dtype == FLAG else out, most, collides)

    def texts(self, field: FieldType, shape: tuple[int, int], words: Words, first: int = 0) -> Spread:
        """As `numbers`, for a field of text. The array holds each value's number in `words`."""
        rows, out = self.of(field.name), np.empty((*shape, field.width), np.int32)
        return Spread(out, words.spread(rows.text, rows.bounds, first, out, field.has_dimension))

    def masked(self, field: FieldType, samples: int) -> np.ma.MaskedArray[Any, Any]:
        """A field as an array with only the dimensions that it needs, and with missing values masked."""
        shape = len(self), samples if field.is_per_sample else 1
        if field.is_text:
            words = Words()
            numbers = self.texts(field, shape, words).values
            values = np.array(to_text(bytes(words.entries.text)).split("\n"), object)[numbers]
            mask = numbers <= FILL_WORD
        else:
            mask = np.zeros((*shape, field.width), bool)
            values = self.numbers(field, shape, shape[1], mask=None if field.dtype == FLAG else mask).values
        kept = (
            slice(None),
            slice(None) if field.is_per_sample else 0,
            slice(None) if field.has_dimension else 0,
        )
        return np.ma.MaskedArray(values[kept], mask[kept])

    def of(self, field: bytes) -> TextRows:
        """The field's rows, which are empty if it was left out."""
        if field in self.fields:
            return self.fields[field]
        return TextRows(Buffer(), np.zeros(self._count + 1, np.int64).data)


def packed_type(field: FieldType) -> np.dtype[Any]:
    """The NumPy type of the field's packed numbers. A flag takes a byte."""
    return np.dtype("i1" if field.dtype == FLAG else field.dtype)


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
