"""Reads whatever a target has as arrays."""

import re
import warnings
from functools import partial

import gzdvcf
from gzdvcf.buffers.row_indices import first_rows, spread_places
from gzdvcf.buffers.utf8 import to_text
from gzdvcf.columns.column_kinds import FIXED_FIELDS
from gzdvcf.columns.decode.table_decoder import Table
from gzdvcf.columns.split.split_table import info_field
from gzdvcf.columns.typed.field_columns import StoredColumns
from gzdvcf.columns.typed.field_rows import FieldRows
from gzdvcf.columns.typed.field_texts import Source
from gzdvcf.columns.typed.field_type import FLAG, PHASED, TEXT, FieldType
from gzdvcf.engine.queries.type_inference import FieldTypes

_UNMEASURED = re.compile(r"QUAL|/GT |/DROP_\. ")
"""The first two have a fixed type. The third is set aside from a dot, which is no tag and has no widths."""


def read_every_field(selection: gzdvcf.Selection) -> list[str]:
    """Gives the warnings about fields that the field widths did not cover."""
    fields = [to_text(field) for field in FieldTypes(selection._runner).fields]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for _ in selection.arrays(fields):
            pass
    return [said for warning in caught if not _UNMEASURED.search(said := str(warning.message))]


def pack_every_column(table: Table) -> None:
    if not table.records:
        return
    fields = [*FIXED_FIELDS, *map(info_field, table.info_keys.layouts.keys)]
    types = [FieldType(PHASED, FLAG)] if table.samples else []
    fields += [b"FORMAT/" + key for key in table.formats.layouts.keys] if table.samples else []
    types += [FieldType(field, dtype, 3, True) for field in fields for dtype in ("i1", "f4")]
    types += [FieldType(field, TEXT) for field in fields]
    places = first_rows(table.records)
    every_other = spread_places(places, places[::2], table.records)
    for rows, samples in ((places, None), (every_other, range(table.samples)[::-2])):
        columns = StoredColumns(table, rows, samples)
        FieldRows.packed(types, partial(_sources, columns), table.records, table.samples)


def _sources(columns: StoredColumns, field: FieldType) -> list[Source]:
    return columns.sources(field.name)
