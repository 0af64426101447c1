"""Reads fields of the selected records of one part, as the rendition has them, in a worker.

Most records come from their stored columns, with their place in Luft and their DVCF tags from the marks.
Those that a rendition rewrites, or that are stored as text, are printed and split into columns.
"""

from array import array
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from gzdvcf.buffers.buffer import as_buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.row_indices import first_rows, pick_labels, pick_rows, rows_where, spread_places
from gzdvcf.buffers.utf8 import to_bytes
from gzdvcf.codecs.stream import Support
from gzdvcf.columns.typed.field_columns import Columns, SplitColumns, StoredColumns, site_source
from gzdvcf.columns.typed.field_texts import FieldTexts, Source, column_of_loci
from gzdvcf.columns.typed.field_type import (
    CHROM,
    END,
    FLAG,
    GENOTYPE,
    ID,
    LINE,
    PHASED,
    POS,
    FieldType,
    is_per_sample,
)
from gzdvcf.container.archive_reader import require
from gzdvcf.container.row_kinds import LUFT_ONLY, System
from gzdvcf.dvcf.constants import View
from gzdvcf.errors import LimitError
from gzdvcf.limits import MAX_COLUMNS
from gzdvcf.vcf.loci import END_TAGS, Loci, scan_loci

if TYPE_CHECKING:
    from gzdvcf.columns.typed.field_rows import FieldRows
    from gzdvcf.engine.queries.selected_part import SelectedPart


def read_fields(fields: Sequence[FieldType], part: "SelectedPart") -> "FieldRows":
    """Some fields of a part's selected records, as typed values."""
    from gzdvcf.columns.typed.field_rows import FieldRows

    reader = FieldReader(part, [field.name for field in fields], part.query.samples)
    return FieldRows.packed(fields, reader.typed_sources, len(part), reader.samples)


class FieldReader:
    """Finds the columns that hold some `fields` of a part's selected records, for some `samples` or all."""

    def __init__(
        self, part: "SelectedPart", fields: Collection[bytes], samples: Sequence[int] | None
    ) -> None:
        table, view = part.stored.table, part.query.view
        require(len(table) == part.stored.description.rows, "it miscounts its lines")
        self._part, self._fields, self._chosen = part, fields, samples
        self.samples = table.samples if samples is None else len(samples)
        # A header-held record prints as a comment, so its fields are read in its own system.
        system = System.LUFT if part.is_cross_rendered or part.kind == LUFT_ONLY else System.PRIMARY
        self._view = view if system == view.system else View(system)
        self._rows = first_rows(len(table)) if part.rows is None else part.rows
        needs_text = (
            part.stored.marks.rewritten(view.system) if part.decoding.is_dual else bytearray(len(table))
        )
        for row in table.escaped_rows:
            needs_text[row] = 1
        self._places = self._stored_places = first_rows(len(self._rows))
        self._printed_places = first_rows(0)
        if 1 in needs_text:
            by_text = pick_labels(needs_text, self._rows)
            self._stored_places, self._printed_places = rows_where(by_text, 0), rows_where(by_text, 1)

    def texts(self, field: bytes) -> FieldTexts:
        """A field's cells, with a 1 for a tag that has no value. Nothing is decoded until they are used."""
        lanes = self.samples if is_per_sample(field) else 1
        return FieldTexts(lambda: [*self._flags(field), *self._values(field)], len(self._rows), lanes)

    def typed_sources(self, field: FieldType) -> list[Source]:
        is_flag = field.dtype == FLAG and field.name != PHASED
        return self._flags(field.name) if is_flag else self._values(field.name)

    def _flags(self, field: bytes) -> list[Source]:
        tables = self._tables if field.startswith(b"INFO/") else []
        return [source for columns in tables for source in columns.flags(field)]

    def _values(self, field: bytes) -> list[Source]:
        part, everywhere = self._part, self._places
        if field == LINE:
            return [
                site_source(part.lines(), as_buffer(bytes(everywhere)), Support(len(everywhere)), everywhere)
            ]
        if field == END or (field in (CHROM, POS) and part.is_cross_rendered):
            sources = [_locus_source(part.loci(), field, everywhere)]
            if field == END and self._printed_places:
                samples = None if part.stored.description.ends_need_samples else ()
                ends = scan_loci(self._print(samples, False, END_TAGS))
                sources.append(_locus_source(ends, field, self._printed_places))
            return sources
        if field == ID and part.decoding.prologue.prints_line_numbers:
            tables = list(_split(part.with_line_numbers(part.stored_sites(())), 0, everywhere))
        else:
            tables = self._tables
        own = [source for columns in tables for source in columns.sources(field)]
        # A tag that is left over from another lift stands before ours, and so is the one that counts.
        return [*self._added_sources(field, everywhere), *own]

    @cached_property
    def _tables(self) -> list[Columns]:
        table = self._part.stored.table
        tables: list[Columns] = []
        if self._stored_places:
            places = spread_places(
                self._stored_places, pick_rows(self._rows, self._stored_places), len(table)
            )
            tables.append(StoredColumns(table, _without(places, table.escaped_rows), self._chosen))
        if self._printed_places:
            # One tag's value may come from others, so INFO is all or nothing.
            per_sample = set(filter(is_per_sample, self._fields))
            only_genotypes = per_sample <= {GENOTYPE, PHASED}
            needs_info = not only_genotypes or any(field.startswith(b"INFO/") for field in self._fields)
            lines = self._print(
                self._chosen if per_sample else [], only_genotypes, None if needs_info else ()
            )
            tables += _split(lines, self.samples if per_sample else 0, self._printed_places)
        return tables

    def _print(
        self, samples: Sequence[int] | None, genotypes_only: bool, info_tags: Collection[bytes] | None
    ) -> Lines:
        """The records that cannot be read from their stored columns, without the tags that a view adds."""
        query = self._part.query._replace(
            view=View(self._view.system, single_coord=True),
            samples=samples,
            genotypes_only=genotypes_only,
            info_tags=info_tags,
        )
        return self._part.narrowed(pick_rows(self._rows, self._printed_places), query).lines()

    def _added_sources(self, field: bytes, everywhere: "array[int]") -> Iterator[Source]:
        part = self._part
        for tag in self._view.added_tags if part.decoding.is_dual else ():
            if field == to_bytes(f"INFO/{tag}"):
                from gzdvcf.dvcf.rendering.renderer import added_values

                values, rows = added_values(
                    part.decoding.settings, part.stored_sites(()), part.marks, self._view, tag
                )
                yield site_source(values, rows, Support(len(values), 1, rows), everywhere)


def _split(lines: Lines, samples: int, places: "array[int]") -> Iterator[Columns]:
    """The columns of some printed records, each of which has its place."""
    from gzdvcf.columns.split.split_table import split_records

    for table in split_records(lines, samples):
        if table.records:
            yield SplitColumns(table, _without(places, table.escaped_rows))
        places = pick_rows(places, table.escaped_rows)
    if places:
        raise LimitError(f"a record has over {MAX_COLUMNS:,} tags, which is too many to read as fields")


def _without(places: "array[int]", rows: "array[int]") -> "array[int]":
    """The list less the items at some rows."""
    if not rows:
        return places
    left_out = bytearray(len(places))
    for row in rows:
        left_out[row] = 1
    return pick_rows(places, rows_where(left_out, 0))


def _locus_source(loci: Loci, field: bytes, places: "array[int]") -> Source:
    return site_source(*column_of_loci(loci, field), Support(len(places)), places)
