"""A worker's share of an export: some whole chunks of records, spread into every array and written."""

import os
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.utf8 import to_text
from gzdvcf.columns.typed.field_rows import FieldRows
from gzdvcf.columns.typed.field_type import (
    ALT,
    CHARACTER,
    CHROM,
    END,
    FILTER,
    POS,
    REF,
    TEXT,
    FieldType,
)
from gzdvcf.columns.typed.to_arrays import FILL_WORD, MISSING_WORD, Words
from gzdvcf.container.archive_reader import reading, require
from gzdvcf.errors import WorkerError
from gzdvcf.export.vcf_zarr.array_plan import Array, Plan
from gzdvcf.export.vcf_zarr.zarr_v2 import as_unicode, encode_chunk, write_chunk
from gzdvcf.files.atomic_file import writing

_DERIVED = (CHROM, END, ALT, FILTER)


class Seen:
    """What the records showed, which the store's metadata and the warnings need."""

    def __init__(self) -> None:
        self.records = 0
        self.widths: dict[bytes, int] = {}
        self.collisions: set[bytes] = set()
        """Fields with a real -1 or -2."""
        self.recoded: set[bytes] = set()
        """Fields with bytes that are not UTF-8."""
        self.region_index: list[NDArray[Any]] = []

    def add(self, later: "Seen") -> None:
        self.records += later.records
        for field, width in later.widths.items():
            self.widen(field, width)
        self.collisions |= later.collisions
        self.recoded |= later.recoded
        self.region_index += later.region_index

    def widen(self, field: bytes, width: int) -> None:
        self.widths[field] = max(self.widths.get(field, 1), width)


def fields_to_read(plan: Plan) -> Iterator[FieldType]:
    """The fields that the plan's arrays are made from, in the types in which they are read."""
    yield FieldType(REF, TEXT)
    for array in plan.arrays:
        field = array.field
        if field.name in (CHROM, FILTER):
            field = FieldType(field.name, TEXT)
        yield field._replace(width=field.width - 1) if field.name == ALT else field


class ChunkWriter:
    """Writes the chunks of every array, for the records that it is given."""

    def __init__(self, plan: Plan, archive: str, output: str, folder: str) -> None:
        self._plan, self._archive, self._output, self._folder = plan, archive, output, folder
        self._read = {field.name: field for field in fields_to_read(plan)}
        self._blanks: dict[FieldType, bytes] = {}
        """The chunks of fields that no record has."""

    def write(self, task: tuple[int, FieldRows]) -> Seen:
        """Write some records. The task is the number of the first, which starts a chunk, and the records."""
        if not os.path.isdir(self._folder):
            raise WorkerError(f"{self._output}: a worker cannot see its folder; write to shared storage")
        (first, rows), size, seen = task, self._plan.variants_chunk, Seen()
        seen.records = len(rows)
        with writing(self._output), reading(self._archive, "the index"):
            for start in range(0, len(rows), size):
                self._write_chunks(
                    (first + start) // size, rows.slice(start, min(start + size, len(rows))), seen
                )
        return seen

    def _write_chunks(self, number: int, rows: FieldRows, seen: Seen) -> None:
        """Write every array's chunks for the records of chunk `number`."""
        plan = self._plan
        derived = self._derive(number, rows, seen)
        for array in plan.arrays:
            field = array.field
            firsts = range(0, plan.samples, plan.samples_chunk) if field.is_per_sample else [0]
            for column, first in enumerate(firsts):
                if field.name in _DERIVED:
                    chunk = derived[field.name]
                elif field.name in rows.fields:
                    chunk = self._encode(array, rows, first, seen)
                else:
                    if field not in self._blanks:
                        self._blanks[field] = self._encode(array, rows, first, seen)
                    chunk = self._blanks[field]
                place = [number, column, 0][: len(plan.chunk_shape(array))]
                write_chunk(self._folder, array.name, place, chunk)

    def _encode(self, array: Array, rows: FieldRows, first: int, seen: Seen) -> bytes:
        """The compressed chunk of a field, for the samples from `first` on."""
        plan, field = self._plan, array.field
        shape = plan.variants_chunk, plan.samples_chunk if field.is_per_sample else 1
        words = Words()
        if field.is_text:
            values, most, collides = rows.texts(field, shape, words, first)
        else:
            values, most, collides = rows.numbers(
                field, shape, plan.samples if field.is_per_sample else 1, first
            )
        seen.widen(field.name, most)
        if collides:
            seen.collisions.add(field.name)
        if field.dtype == CHARACTER:
            characters = np.array(_split(words), CHARACTER)
            if plan.stored_type(field) != CHARACTER:
                characters = characters.view(np.uint8).astype("<u4").view(plan.stored_type(field))
            return encode_chunk(characters[values])
        return encode_chunk(values, _as_utf8(words, field.name, seen) if field.is_text else None)

    def _derive(self, number: int, rows: FieldRows, seen: Seen) -> dict[bytes, bytes]:
        """The chunks of the arrays that are not fields as they stand."""
        plan, count = self._plan, len(rows)
        shape = plan.variants_chunk, 1
        starts, ends = (rows.numbers(self._read[field], shape).values.ravel() for field in (POS, END))

        names, numbers = self._whole_texts(rows, CHROM)
        contig_type = next(array.field.dtype for array in plan.arrays if array.field.name == CHROM)
        contigs = np.array([plan.contigs.get(name, -1) for name in names], contig_type)[numbers]
        require(contigs[:count].min() >= 0, "it lacks a record's contig")
        seen.region_index.append(region_index(number, contigs[:count], starts[:count], ends[:count]))

        names, numbers = self._whole_texts(rows, FILTER)
        filters = np.zeros((len(names), len(plan.filters)), bool)
        for row, cell in enumerate(names):
            filters[row, self._filter_numbers(cell.split(b";"))] = True

        words = Words()
        ref, alts = (rows.texts(self._read[field], shape, words) for field in (REF, ALT))
        alleles = np.concatenate([ref.values[:, 0], alts.values[:, 0]], axis=1)
        has_no_alt = (alleles[:, 1] == MISSING_WORD) & (alleles[:, 2:] == FILL_WORD).all(axis=1)
        alleles[has_no_alt, 1] = FILL_WORD
        seen.widen(ALT, alts.most + 1)
        return {
            CHROM: encode_chunk(contigs),
            END: encode_chunk(ends - starts + 1),
            FILTER: encode_chunk(filters[numbers]),
            ALT: encode_chunk(alleles, _as_utf8(words, ALT, seen)),
        }

    def _whole_texts(self, rows: FieldRows, field: bytes) -> tuple[list[bytes], NDArray[Any]]:
        """The distinct cells of a field, and each record's number among them."""
        words = Words()
        numbers = rows.texts(self._read[field], (self._plan.variants_chunk, 1), words).values
        return _split(words), numbers.ravel()

    def _filter_numbers(self, names: Iterable[bytes]) -> list[int]:
        numbers = [self._plan.filters.get(name, -1) for name in names if name not in (b"", b".")]
        require(-1 not in numbers, "its field widths lack a filter")
        return numbers


def region_index(chunk: int, contigs: NDArray[Any], starts: NDArray[Any], ends: NDArray[Any]) -> NDArray[Any]:
    """A chunk's rows of the region index: one for each contig, in order of first appearance.

    The records need not be sorted.
    """
    order = np.argsort(contigs, kind="stable")
    distinct, firsts, counts = np.unique(contigs[order], return_index=True, return_counts=True)
    starts, ends = starts[order], ends[order]
    extremes = (
        np.minimum.reduceat(starts, firsts),
        np.maximum.reduceat(starts, firsts),
        np.maximum.reduceat(ends, firsts),
    )
    table = np.column_stack([np.full(len(distinct), chunk), distinct, *extremes, counts])
    return table[np.argsort(order[firsts])]


def _split(words: Words) -> list[bytes]:
    return bytes(words.entries.text).split(b"\n")[:-1]


def _as_utf8(words: Words, field: bytes, seen: Seen) -> Lines:
    """The words as valid UTF-8. `seen` notes the field if that changes any."""
    text = bytes(words.entries.text)
    if text.isascii() or (recoded := as_unicode(to_text(text)).encode()) == text:
        return words.entries
    seen.recoded.add(field)
    return Lines(recoded)
