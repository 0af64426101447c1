"""Reads whatever a target has as arrays."""

import warnings

import numpy as np

import gzdvcf
from gzdvcf.buffers.utf8 import to_text
from gzdvcf.columns.decode.table_decoder import Table
from gzdvcf.columns.split.split_table import FIXED_FIELDS, info_field
from gzdvcf.columns.typed.field_columns import StoredColumns
from gzdvcf.columns.typed.field_type import FLAG, PHASED, TEXT, FieldType
from gzdvcf.columns.typed.field_widths import GENOTYPE
from gzdvcf.engine.queries.type_inference import FieldTypes


def read_every_field(selection: gzdvcf.Selection) -> list[str]:
    """Gives the warnings about fields that the field widths did not cover."""
    fields = [to_text(field) for field in FieldTypes(selection._runner).fields]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for _ in selection.arrays(fields):
            pass
    # These two have a fixed type.
    return [said for warning in caught if "QUAL" not in (said := str(warning.message)) and "/GT " not in said]


def pack_every_column(table: Table) -> None:
    if not table.records:
        return
    fields = [*FIXED_FIELDS, *map(info_field, table.info_keys.layouts.keys)]
    types = [FieldType(PHASED, FLAG)] if table.samples else []
    fields += [b"FORMAT/" + key for key in table.formats.layouts.keys] if table.samples else []
    types += [FieldType(field, dtype, 3, True) for field in fields for dtype in ("i1", "f4")]
    types += [FieldType(field, TEXT) for field in fields if field != GENOTYPE]
    records = np.arange(table.records, dtype=np.int32)
    StoredColumns(table, records, None).pack(types)
    StoredColumns(table, records[::2], range(table.samples)[::-2]).pack(types)
