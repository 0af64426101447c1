"""Finds the columns of a field, in a stored table or in one that was split from text, and packs them."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.row_indices import first_rows
from gzdvcf.buffers.text_rows import TextRows
from gzdvcf.codecs.stream import Support
from gzdvcf.codecs.varint import check
from gzdvcf.columns.decode.cell_cursor import Cursor
from gzdvcf.columns.decode.column_decoder import Column
from gzdvcf.columns.decode.haplotype_column import HaplotypeColumn
from gzdvcf.columns.decode.table_decoder import Table
from gzdvcf.columns.presence import KeyedRows
from gzdvcf.columns.split.dictionary import as_literals
from gzdvcf.columns.split.split_table import FIXED_FIELDS, SplitTable, info_field
from gzdvcf.columns.typed.field_rows import FieldRows, packed_type
from gzdvcf.columns.typed.field_type import FLAG, PHASED, FieldType
from gzdvcf.columns.typed.field_widths import GENOTYPE
from gzdvcf.columns.typed.row_packer import NumberPacker, Source, pack_texts

Places = NDArray[np.int32]
_ONE_LANE = np.zeros(1, np.int32).data


def places_of(chosen: Sequence[int] | Places, among: int) -> Places:
    """For each of `among` things, its place among the chosen, or -1."""
    places = np.full(among, -1, np.int32)
    places[np.asarray(chosen, np.intp)] = np.arange(len(chosen))
    return places


def pack_values(field: FieldType, values: Lines, rows: Buffer) -> TextRows:
    """Pack a site field that is in no table, from a value for each record and the `rows` that have one."""
    source = _literal_source(values, rows, Support(len(values), 1, rows), _ONE_LANE)
    return _pack(field, [source], memoryview(first_rows(len(values))), len(values), 1)[0]


def _pack(
    field: FieldType, sources: list[Source], places: memoryview, rows: int, lanes: int
) -> tuple[TextRows, bool]:
    """The field's packed rows, and whether some value did not fit its type."""
    if field.is_text:
        return TextRows(*pack_texts(sources, places, rows, lanes)), False
    dtype = packed_type(field)
    packer = NumberPacker(dtype.itemsize, dtype.kind == "f", field.name == GENOTYPE, field.width)
    return TextRows(*packer.pack(sources, places, rows, lanes)), packer.has_misfits


class _Columns(ABC):
    """The columns of a table, from which any field of some of its records and samples can be packed."""

    def __init__(self, info_keys: KeyedRows, row_places: Places, rows: int, samples: int) -> None:
        self._info_keys = info_keys
        self._row_places, self._rows, self._samples = row_places.data, rows, samples

    def pack(self, wanted: Iterable[FieldType]) -> FieldRows:
        """The wanted fields as packed rows. A field that has no column is left out."""
        fields, misfits = {}, []
        flags = {
            info_field(name): key for key, name in reversed(list(enumerate(self._info_keys.layouts.keys)))
        }
        for field in wanted:
            if field.name == PHASED:
                sources = list(self._sources(GENOTYPE, as_phases=True))
            elif field.dtype != FLAG:
                sources = list(self._sources(field.name, as_phases=False))
            elif field.name in flags:
                rows = self._info_keys.rows_by_key[flags[field.name]]
                sources = [_literal_source(Lines(b"1"), None, rows, _ONE_LANE)]
            else:
                continue
            if sources:
                lanes = self._samples if field.is_per_sample else 1
                fields[field.name], has_misfits = _pack(field, sources, self._row_places, self._rows, lanes)
                misfits += [field.name] * has_misfits
        return FieldRows(self._rows, fields, misfits)

    @abstractmethod
    def _sources(self, field: bytes, as_phases: bool) -> Iterator[Source]:
        """The field's columns. Of a key that a record repeats the first counts, so its column comes last."""


class StoredColumns(_Columns):
    """The columns of a stored table. Only the tiles and the columns that are asked for are decoded."""

    def __init__(self, table: Table, records: Places, samples: Sequence[int] | None) -> None:
        chosen = range(table.samples) if samples is None else samples
        super().__init__(table.info_keys.rows, places_of(records, table.records), len(records), len(chosen))
        self._table = table
        self._lane_places = (
            np.arange(table.samples, dtype=np.int32) if samples is None else places_of(samples, table.samples)
        )
        self._sites = defaultdict(
            list, {field: [column] for field, column in zip(FIXED_FIELDS, table.fixed, strict=False)}
        )
        for name, column in zip(table.info_keys.layouts.keys, table.info, strict=True):
            if column:
                self._sites[info_field(name)].append(column)

    def _sources(self, field: bytes, as_phases: bool) -> Iterator[Source]:
        table = self._table
        if not field.startswith(b"FORMAT/"):
            yield from (_stored_source(column, _ONE_LANE, False) for column in reversed(self._sites[field]))
            return
        keys = [key for key, name in enumerate(table.formats.layouts.keys) if b"FORMAT/" + name == field]
        for tile, first in enumerate(range(0, table.samples, table.tile_lanes)):
            places = self._lane_places[first : first + table.tile_lanes]
            for key in reversed(keys) if places.max() >= 0 else ():
                column = table.tile(tile).columns[key]
                if not isinstance(column, HaplotypeColumn):
                    yield _stored_source(column, places.data, as_phases)
                    continue
                check(field == GENOTYPE, "haplotypes are not genotypes")
                yield Source.of_haplotypes(
                    column.matrix, column.phased if as_phases else None, column.rows, places.data
                )
                if column.escapes:
                    yield _stored_source(column.escapes, places.data, as_phases)


class SplitColumns(_Columns):
    """The columns of a table that was split from text."""

    def __init__(self, table: SplitTable, samples: int) -> None:
        super().__init__(table.info_keys, np.arange(table.records, dtype=np.int32), table.records, samples)
        self._table = table

    def _sources(self, field: bytes, as_phases: bool) -> Iterator[Source]:
        for cells, support, first in reversed(self._table.columns.get(field, [])):
            places = np.arange(first, first + support.lanes, dtype=np.int32).data
            entries, ids = as_literals(cells)
            yield _literal_source(_phases(entries) if as_phases else entries, ids, support, places)


def _stored_source(column: Column, places: memoryview, as_phases: bool) -> Source:
    if as_phases:
        return _literal_source(_phases(column.entries), column.ids, column.support, places)
    return Source.of_cells(column.entries, column.cursor(), places)


def _literal_source(entries: Lines, ids: Buffer | None, support: Support, places: memoryview) -> Source:
    return Source.of_cells(entries, Cursor(entries, support, ids), places)


def _phases(genotypes: Lines) -> Lines:
    """A 1 for each genotype that is phased, as a haploid one is in VCF 4.4, and else a 0.

    The entries may be shapes, since those keep their separators.
    """
    flags = (b"0\n" if b"/" in entry or entry in (b".\n", b"\n") else b"1\n" for entry in genotypes)
    return Lines(b"".join(flags))
