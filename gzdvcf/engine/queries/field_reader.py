"""A worker's share: the selected records of one part, as packed rows of some fields.

Most records are read from their stored columns, with only their place in Luft taken from the marks. Those
that a rendition rewrites, or that are stored as text, are printed as `cat` would and split into columns.
"""

from array import array
from collections.abc import Collection, Generator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.text_rows import TextRows
from gzdvcf.buffers.utf8 import to_text
from gzdvcf.columns.split.split_table import split_records
from gzdvcf.columns.typed.field_columns import SplitColumns, StoredColumns
from gzdvcf.columns.typed.field_rows import FieldRows
from gzdvcf.columns.typed.field_type import CHROM, END, ID, PHASED, POS, FieldType
from gzdvcf.columns.typed.field_widths import GENOTYPE
from gzdvcf.container.archive_reader import require
from gzdvcf.engine.queries.query import LUFT
from gzdvcf.engine.queries.query_runner import QueryRunner
from gzdvcf.engine.queries.selected_part import END_TAGS, SelectedPart
from gzdvcf.engine.queries.type_inference import FieldTypes
from gzdvcf.errors import LimitError, warn
from gzdvcf.limits import MAX_COLUMNS
from gzdvcf.vcf.loci import Loci, scan_loci
from gzdvcf.vcf.loci_arrays import loci_as_arrays

Rows = NDArray[np.int32]


class _Wanted(NamedTuple):
    forms: Sequence[FieldType]
    added: Collection[bytes]


def read_fields(
    runner: QueryRunner, known: FieldTypes, forms: Sequence[FieldType]
) -> Generator[FieldRows, None, None]:
    """In the rendition's order."""
    session = runner.session
    records = QueryRunner(session, runner.query._replace(records_only=True))
    warned: set[bytes] = set()
    for rows in records.rows(partial(_read_part, _Wanted(forms, known.added))):
        for field in sorted(rows.misfits - warned):
            warn(
                f"{session.name}: {to_text(field)} has values that its type cannot hold, which become missing"
            )
        warned |= rows.misfits
        yield rows


def _read_part(wanted: _Wanted, part: SelectedPart) -> FieldRows:
    table = part.stored.table
    require(len(table) == part.stored.description.rows, "it miscounts its lines")
    rows = np.arange(len(table), dtype=np.int32) if part.rows is None else np.array(part.rows, np.int32)
    needs_text = np.zeros(len(table), bool)
    if part.decoding.is_dual:
        needs_text |= np.frombuffer(part.stored.marks.rewritten(part.query.system == LUFT), bool)
    needs_text[table.escaped_rows] = True
    by_text = needs_text[rows]
    pieces = [
        (read(wanted, part, rows[chosen]), np.flatnonzero(chosen))
        for read, chosen in ((_read_stored, ~by_text), (_read_printed, by_text))
        if chosen.any()
    ]
    return _interleaved(pieces)


def _read_stored(wanted: _Wanted, part: SelectedPart, rows: Rows) -> FieldRows:
    table = part.stored.table
    located = (CHROM, POS, END) if part.is_cross_rendered else (END,)
    printed = [*wanted.added, *([ID] if part.decoding.prologue.prints_line_numbers else [])]
    records = (rows - np.searchsorted(table.escaped_rows, rows)).astype(np.int32)
    columns = StoredColumns(table, records, part.query.samples)
    read = columns.pack(form for form in wanted.forms if form.field not in (*located, *printed))
    if forms := [form for form in wanted.forms if form.field in located]:
        read.fields |= _of_loci(_for_ends(part, rows).loci(), forms)
    if forms := [form for form in wanted.forms if form.field in printed]:
        tags = [field.removeprefix(b"INFO/") for field in wanted.added]
        sites = part.narrowed(_as_array(rows), part.query._replace(samples=[], info_tags=tags))
        read.fields |= _read_lines(sites.lines(), 0, forms).fields
    return read


def _read_printed(wanted: _Wanted, part: SelectedPart, rows: Rows) -> FieldRows:
    """All of INFO or FORMAT is printed if any of it is wanted, since one tag's value may come from others."""
    per_sample = {form.field for form in wanted.forms if form.is_per_sample}
    needs_info = per_sample - {GENOTYPE, PHASED} or any(
        form.field.startswith(b"INFO/") for form in wanted.forms
    )
    query = part.query._replace(
        samples=part.query.samples if per_sample else [],
        genotypes_only=per_sample <= {GENOTYPE, PHASED},
        info_tags=None if needs_info else (),
    )
    samples = part.stored.table.samples if query.samples is None else len(query.samples)
    read = _read_lines(part.narrowed(_as_array(rows), query).lines(), samples, wanted.forms)
    if forms := [form for form in wanted.forms if form.field == END]:
        read.fields |= _of_loci(scan_loci(_for_ends(part, rows).lines()), forms)
    return read


def _for_ends(part: SelectedPart, rows: Rows) -> SelectedPart:
    """With no more in its lines than decides where the records end."""
    samples = None if part.stored.description.ends_need_samples else ()
    query = part.query._replace(samples=samples, genotypes_only=False, info_tags=END_TAGS)
    return part.narrowed(_as_array(rows), query)


def _read_lines(lines: Lines, samples: int, forms: Sequence[FieldType]) -> FieldRows:
    pieces, left = [], np.arange(len(lines))
    for table in split_records(lines, samples):
        if table.records:
            pieces.append((SplitColumns(table, samples).pack(forms), np.delete(left, table.escaped_rows)))
        left = left[table.escaped_rows]
    if len(left):
        raise LimitError(f"a record has over {MAX_COLUMNS:,} tags, which is too many for arrays")
    return _interleaved(pieces)


def _of_loci(loci: Loci, forms: Sequence[FieldType]) -> dict[bytes, TextRows]:
    contigs, starts, ends = loci_as_arrays(loci)
    require(contigs.min() >= 0, "a record has no place")
    fields = {}
    for form in forms:
        if form.field == CHROM:
            names = Lines(b"".join(name + b"\n" for name in loci.names))
            # Each takes a tab for its newline, as a row of texts does.
            table = TextRows(memoryview(bytes(names.text).replace(b"\n", b"\t")), names.bounds)
            fields[CHROM] = TextRows.gather([table], _as_array(contigs))
        else:
            values = (starts if form.field == POS else ends).astype(form.dtype)
            bounds = np.arange(len(loci) + 1, dtype=np.int64) * values.itemsize
            fields[form.field] = TextRows(values.data.cast("B"), bounds.data)
    return fields


def _interleaved(pieces: Sequence[tuple[FieldRows, NDArray[Any]]]) -> FieldRows:
    """Each piece comes with the places that its rows are to take."""
    if len(pieces) == 1:
        return pieces[0][0]
    order = np.argsort(np.concatenate([places for _, places in pieces]), kind="stable")
    return FieldRows.gather([rows for rows, _ in pieces], _as_array(order))


def _as_array(rows: NDArray[Any]) -> "array[int]":
    return array("i", rows.astype(np.int32).tobytes())
