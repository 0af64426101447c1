"""The public API's batches of masked arrays."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.columns.typed.field_rows import FieldRows, in_multiples
from gzdvcf.columns.typed.field_type import GENOTYPE, SITE_FIELDS, FieldType
from gzdvcf.engine.queries.query_runner import QueryRunner
from gzdvcf.engine.queries.type_inference import FieldTypes
from gzdvcf.errors import LimitError, UsageError
from gzdvcf.expressions.wording import nearest
from gzdvcf.limits import MAX_ARRAY_BYTES, MIB

Batch = dict[str, np.ma.MaskedArray[Any, Any]]

_USUAL_BATCH_BYTES = 32 * MIB
_ROOMY_TYPES = {"i1": "i4", "i2": "i4", "f4": "f8", "S1": "O"}
"""Arithmetic on small integers overflows unseen, and the text may have more digits than 32 bits keep."""


def read_batches(runner: QueryRunner, fields: Iterable[str], batch_size: int | None) -> Iterator[Batch]:
    """Batches of some fields. The arguments are checked at once, and the records read as they are taken."""
    if batch_size is not None and batch_size < 1:
        raise UsageError(f"batch_size must be at least 1, not {batch_size}")
    wanted = wanted_fields(runner, fields)
    return _batches(runner.field_rows(wanted), wanted, len(runner.samples), batch_size)


def wanted_fields(runner: QueryRunner, names: Iterable[str] | None) -> list[FieldType]:
    """How each of the named fields is read, or with None, each that the selection has."""
    known = FieldTypes(runner)
    names = map(to_text, known.fields) if names is None else dict.fromkeys(names)
    if not (wanted := [_field_type(runner, known, name) for name in names]):
        raise UsageError("name at least one field, such as 'POS' or 'FORMAT/GT'")
    return wanted


def _field_type(runner: QueryRunner, known: FieldTypes, name: str) -> FieldType:
    """How the named field is read: as its values need, but in a roomier type."""
    encoded = to_bytes(name)
    if encoded not in known.fields:
        raise UsageError(
            f"{runner.session.name}: the selection has no field {name!r}. Fields are "
            f"{to_text(b', '.join(SITE_FIELDS))}, INFO/tag and, with samples, FORMAT/tag and PHASED."
            + nearest(name, map(to_text, known.fields))
        )
    field = known.of(encoded)
    return field if encoded == GENOTYPE else field._replace(dtype=_ROOMY_TYPES.get(field.dtype, field.dtype))


def _batches(
    read: Iterator[FieldRows], wanted: Sequence[FieldType], samples: int, size: int | None
) -> Iterator[Batch]:
    """Cut the rows into batches of `size` records, or of a usual number of bytes, as masked arrays."""
    record_bytes = sum(
        (samples if field.is_per_sample else 1) * field.width * np.dtype(field.dtype).itemsize
        for field in wanted
    )
    if record_bytes > MAX_ARRAY_BYTES:
        raise LimitError(f"each record would take {record_bytes:,} bytes. Choose fewer samples or fields")
    step = size or max(_USUAL_BATCH_BYTES // record_bytes, 1)
    for rows in in_multiples(read, size) if size else read:
        for start in range(0, len(rows), step):
            batch = rows.slice(start, min(start + step, len(rows)))
            yield {to_text(field.name): batch.masked(field, samples) for field in wanted}
