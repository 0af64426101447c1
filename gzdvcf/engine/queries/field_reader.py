"""Reads the selected records of one part as typed fields, in a worker.

Most records come from their stored columns, with their place in Luft and their DVCF tags from the marks.
Those that a rendition rewrites, or that are stored as text, are printed and split into columns.
"""

from array import array
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.text_rows import TextRows
from gzdvcf.buffers.utf8 import to_bytes
from gzdvcf.columns.split.split_table import split_records
from gzdvcf.columns.typed.field_columns import SplitColumns, StoredColumns, pack_values
from gzdvcf.columns.typed.field_rows import FieldRows
from gzdvcf.columns.typed.field_type import CHROM, END, ID, PHASED, POS, FieldType
from gzdvcf.columns.typed.field_widths import GENOTYPE
from gzdvcf.container.archive_reader import require
from gzdvcf.container.row_kinds import LUFT_ONLY, System
from gzdvcf.dvcf.constants import View
from gzdvcf.dvcf.rendering.renderer import added_values
from gzdvcf.errors import LimitError
from gzdvcf.limits import MAX_COLUMNS
from gzdvcf.vcf.loci import END_TAGS, Loci, scan_loci
from gzdvcf.vcf.loci_arrays import loci_as_arrays

if TYPE_CHECKING:
    from gzdvcf.engine.queries.selected_part import SelectedPart


def read_fields(fields: Sequence[FieldType], part: "SelectedPart") -> FieldRows:
    """Some fields of a part's selected records, as the rendition has them."""
    table, is_dual = part.stored.table, part.decoding.is_dual
    require(len(table) == part.stored.description.rows, "it miscounts its lines")
    rows = np.arange(len(table), dtype=np.int32) if part.rows is None else np.array(part.rows, np.int32)
    needs_text = np.zeros(len(table), bool)
    if is_dual:
        needs_text |= np.frombuffer(part.stored.marks.rewritten(part.query.view.system), bool)
    needs_text[table.escaped_rows] = True
    by_text = needs_text[rows]
    # A header-held record prints as a comment, so its fields are read in its own system.
    view = View(System.LUFT if part.is_cross_rendered or part.kind == LUFT_ONLY else System.PRIMARY, True)
    bare = part.query._replace(view=view)
    pieces = [
        (read(fields, part.narrowed(_as_array(rows[chosen]), bare)), np.flatnonzero(chosen))
        for read, chosen in ((_read_stored, ~by_text), (_read_printed, by_text))
        if chosen.any()
    ]
    read = _interleaved(pieces)
    added = {to_bytes(f"INFO/{tag}"): tag for tag in part.query.view.added_tags if is_dual}
    if wanted := [field for field in fields if field.name in added]:
        sites, settings = part.stored_sites(()), part.decoding.settings
        for field in wanted:
            column = added_values(settings, sites, part.marks, part.query.view, added[field.name])
            # A tag that is left over from another lift stands before ours, and so is the one that counts.
            read.fill_in(field, pack_values(field, *column))
    return read


def _read_stored(fields: Sequence[FieldType], part: "SelectedPart") -> FieldRows:
    """Pack some fields of records whose stored columns are what the rendition prints."""
    table, rows = part.stored.table, np.asarray(part.rows)
    located = (CHROM, POS, END) if part.is_cross_rendered else (END,)
    numbered = (ID,) if part.decoding.prologue.prints_line_numbers else ()
    records = (rows - np.searchsorted(table.escaped_rows, rows)).astype(np.int32)
    columns = StoredColumns(table, records, part.query.samples)
    read = columns.pack(field for field in fields if field.name not in (*located, *numbered))
    if wanted := [field for field in fields if field.name in located]:
        read.fields |= _of_loci(part.loci(), wanted)
    if wanted := [field for field in fields if field.name in numbered]:
        read.fields |= _read_lines(part.with_line_numbers(part.stored_sites(())), 0, wanted).fields
    return read


def _read_printed(fields: Sequence[FieldType], part: "SelectedPart") -> FieldRows:
    """Print the records and split them. One tag's value may come from others, so INFO is all or nothing."""
    per_sample = {field.name for field in fields if field.is_per_sample}
    only_genotypes = per_sample <= {GENOTYPE, PHASED}
    needs_info = not only_genotypes or any(field.name.startswith(b"INFO/") for field in fields)
    samples, info_tags = part.query.samples if per_sample else [], None if needs_info else ()
    query = part.query._replace(samples=samples, genotypes_only=only_genotypes, info_tags=info_tags)
    count = part.stored.table.samples if samples is None else len(samples)
    read = _read_lines(part.narrowed(part.rows, query).lines(), count, fields)
    if wanted := [field for field in fields if field.name == END]:
        samples = None if part.stored.description.ends_need_samples else ()
        query = part.query._replace(samples=samples, genotypes_only=False, info_tags=END_TAGS)
        read.fields |= _of_loci(scan_loci(part.narrowed(part.rows, query).lines()), wanted)
    return read


def _read_lines(lines: Lines, samples: int, fields: Sequence[FieldType]) -> FieldRows:
    """Split printed records into columns, and pack some fields."""
    pieces, left = [], np.arange(len(lines))
    for table in split_records(lines, samples):
        if table.records:
            pieces.append((SplitColumns(table, samples).pack(fields), np.delete(left, table.escaped_rows)))
        left = left[table.escaped_rows]
    if len(left):
        raise LimitError(f"a record has over {MAX_COLUMNS:,} tags, which is too many for arrays")
    return _interleaved(pieces)


def _of_loci(loci: Loci, fields: Sequence[FieldType]) -> dict[bytes, TextRows]:
    """CHROM, POS or END as packed rows."""
    contigs, starts, ends = loci_as_arrays(loci)
    require(contigs.min() >= 0, "a record has no place")
    packed = {}
    for field in fields:
        if field.name == CHROM:
            names = Lines(b"".join(name + b"\n" for name in loci.names))
            # Each takes a tab for its newline, as a row of texts does.
            table = TextRows(memoryview(bytes(names.text).replace(b"\n", b"\t")), names.bounds)
            packed[CHROM] = TextRows.gather([table], _as_array(contigs))
        else:
            values = (starts if field.name == POS else ends).astype(field.dtype)
            bounds = np.arange(len(loci) + 1, dtype=np.int64) * values.itemsize
            packed[field.name] = TextRows(values.data.cast("B"), bounds.data)
    return packed


def _interleaved(pieces: Sequence[tuple[FieldRows, NDArray[Any]]]) -> FieldRows:
    """The rows of all the pieces, each of which comes with the places that its rows are to take."""
    if len(pieces) == 1:
        return pieces[0][0]
    order = np.argsort(np.concatenate([places for _, places in pieces]), kind="stable")
    return FieldRows.gather([rows for rows, _ in pieces], _as_array(order))


def _as_array(rows: NDArray[Any]) -> "array[int]":
    return array("i", rows.astype(np.int32).tobytes())
