"""Finds the columns of a field, in a stored table or in one that was split from text."""

from abc import ABC, abstractmethod
from array import array
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.row_indices import first_rows, spread_places
from gzdvcf.codecs.stream import Support
from gzdvcf.codecs.varint import check
from gzdvcf.columns.column_kinds import FIXED_FIELDS
from gzdvcf.columns.decode.cell_cursor import Cursor
from gzdvcf.columns.decode.column_decoder import Column
from gzdvcf.columns.decode.haplotype_column import HaplotypeColumn
from gzdvcf.columns.decode.table_decoder import Table
from gzdvcf.columns.presence import KeyedRows
from gzdvcf.columns.typed.field_texts import Source
from gzdvcf.columns.typed.field_type import GENOTYPE, PHASED

if TYPE_CHECKING:
    from gzdvcf.columns.split.split_table import SplitTable

_ONE_LANE = first_rows(1)


def site_source(entries: Lines, ids: Buffer | None, rows: Support, row_places: "array[int]") -> Source:
    """A column of literals that has a cell for each of some rows. One entry needs no `ids`."""
    return _literal_source(entries, ids, rows, row_places, _ONE_LANE)


class Columns(ABC):
    """The columns of a table, whose records each have a place in some result, or -1."""

    def __init__(self, info_keys: KeyedRows, row_places: "array[int]") -> None:
        self._info_keys, self._row_places = info_keys, row_places

    def sources(self, field: bytes) -> list[Source]:
        """The field's columns. Of a key that a record repeats the first counts, so its column comes last."""
        return list(self._sources(GENOTYPE, True) if field == PHASED else self._sources(field, False))

    def flags(self, field: bytes) -> list[Source]:
        """Columns with a 1 for each record that has a tag of INFO, with or without a value."""
        name = field.removeprefix(b"INFO/")
        return [
            site_source(Lines(b"1"), None, self._info_keys.rows_by_key[number], self._row_places)
            for number, key in enumerate(self._info_keys.layouts.keys if name != field else ())
            if key in (name, name + b"=")
        ]

    @abstractmethod
    def _sources(self, field: bytes, as_phases: bool) -> Iterator[Source]:
        """As `sources`. With `as_phases`, a genotype gives whether it is phased."""


class StoredColumns(Columns):
    """The columns of a stored table. Only the tiles and the columns that are asked for are decoded."""

    def __init__(self, table: Table, row_places: "array[int]", samples: Sequence[int] | None) -> None:
        super().__init__(table.info_keys.rows, row_places)
        self._table = table
        self._lane_places = first_rows(table.samples)
        if samples is not None:
            self._lane_places = spread_places(self._lane_places, array("i", samples), table.samples)

    def _sources(self, field: bytes, as_phases: bool) -> Iterator[Source]:
        table, (kind, _, name) = self._table, field.partition(b"/")
        if kind == b"FORMAT":
            yield from self._sampled_sources(name, as_phases)
        elif kind == b"INFO":
            for key, column in reversed(list(zip(table.info_keys.layouts.keys, table.info, strict=True))):
                if column and key[:-1] == name:
                    yield _stored_source(column, self._row_places, _ONE_LANE, False)
        else:
            yield _stored_source(table.fixed[FIXED_FIELDS.index(field)], self._row_places, _ONE_LANE, False)

    def _sampled_sources(self, name: bytes, as_phases: bool) -> Iterator[Source]:
        table, rows = self._table, self._row_places
        for tile, first in enumerate(range(0, table.samples, table.tile_lanes)):
            lanes = self._lane_places[first : first + table.tile_lanes]
            keys = [key for key, other in enumerate(table.formats.layouts.keys) if other == name]
            for key in reversed(keys) if max(lanes) >= 0 else ():
                column = table.tile(tile).columns[key]
                if not isinstance(column, HaplotypeColumn):
                    yield _stored_source(column, rows, lanes, as_phases)
                    continue
                check(name == b"GT", "haplotypes are not genotypes")
                yield Source.of_haplotypes(column.matrix, column.phased, as_phases, column.rows, rows, lanes)
                if column.escapes:
                    yield _stored_source(column.escapes, rows, lanes, as_phases)


class SplitColumns(Columns):
    """The columns of a table that was split from text."""

    def __init__(self, table: "SplitTable", row_places: "array[int]") -> None:
        super().__init__(table.info_keys, row_places)
        self._table = table

    def _sources(self, field: bytes, as_phases: bool) -> Iterator[Source]:
        from gzdvcf.columns.split.dictionary import as_literals

        for cells, support, first in reversed(self._table.columns.get(field, [])):
            lanes = array("i", range(first, first + support.lanes))
            entries, ids = as_literals(cells)
            yield _literal_source(
                _phases(entries) if as_phases else entries, ids, support, self._row_places, lanes
            )


def _stored_source(column: Column, rows: "array[int]", lanes: "array[int]", as_phases: bool) -> Source:
    if as_phases:
        return _literal_source(_phases(column.entries), column.ids, column.support, rows, lanes)
    return Source.of_cells(column.entries, column.cursor(), rows, lanes)


def _literal_source(
    entries: Lines, ids: Buffer | None, support: Support, rows: "array[int]", lanes: "array[int]"
) -> Source:
    return Source.of_cells(entries, Cursor(entries, support, ids), rows, lanes)


def _phases(genotypes: Lines) -> Lines:
    """A 1 for each genotype that is phased, as a haploid one is in VCF 4.4, and else a 0.

    The entries may be shapes, since those keep their separators.
    """
    flags = (b"0\n" if b"/" in entry or entry in (b".\n", b"\n") else b"1\n" for entry in genotypes)
    return Lines(b"".join(flags))
