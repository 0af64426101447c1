"""The public API's batches of masked arrays."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.columns.typed.field_rows import FieldRows, in_multiples
from gzdvcf.columns.typed.field_type import FLAG, SITE_FIELDS, FieldType
from gzdvcf.columns.typed.field_widths import GENOTYPE
from gzdvcf.columns.typed.to_arrays import FILL_WORD, Words
from gzdvcf.engine.queries.field_reader import read_fields
from gzdvcf.engine.queries.query_runner import QueryRunner
from gzdvcf.engine.queries.type_inference import FieldTypes
from gzdvcf.errors import LimitError, UsageError
from gzdvcf.limits import MAX_ARRAY_BYTES, MIB

Batch = dict[str, np.ma.MaskedArray[Any, Any]]

_USUAL_BATCH_BYTES = 32 * MIB
_ROOMY_TYPES = {"i1": "i4", "i2": "i4", "f4": "f8", "S1": "O"}
"""Arithmetic on small integers overflows unseen, and the text may have more digits than 32 bits keep."""


def read_batches(runner: QueryRunner, fields: Iterable[str], batch_size: int | None) -> Iterator[Batch]:
    """The arguments are checked at once, and the records read as the batches are taken."""
    if batch_size is not None and batch_size < 1:
        raise UsageError(f"batch_size must be at least 1, not {batch_size}")
    known = FieldTypes(runner)
    forms = [_form(runner, known, field) for field in dict.fromkeys(fields)]
    if not forms:
        raise UsageError("name at least one field, such as 'POS' or 'FORMAT/GT'")
    return _batches(read_fields(runner, known, forms), forms, len(runner.samples), batch_size)


def _form(runner: QueryRunner, known: FieldTypes, name: str) -> FieldType:
    field = to_bytes(name)
    if field not in known.fields:
        raise UsageError(
            f"{runner.session.name}: the selection has no field {name!r}. Fields are "
            f"{to_text(b', '.join(SITE_FIELDS))}, INFO/tag and, with samples, FORMAT/tag and PHASED"
        )
    form = known.of(field)
    return form if field == GENOTYPE else form._replace(dtype=_ROOMY_TYPES.get(form.dtype, form.dtype))


def _batches(
    read: Iterator[FieldRows], forms: Sequence[FieldType], samples: int, size: int | None
) -> Iterator[Batch]:
    record_bytes = sum(
        (samples if form.is_per_sample else 1) * form.width * np.dtype(form.dtype).itemsize for form in forms
    )
    if record_bytes > MAX_ARRAY_BYTES:
        raise LimitError(f"each record would take {record_bytes:,} bytes. Choose fewer samples or fields")
    step = size or max(_USUAL_BATCH_BYTES // record_bytes, 1)
    for rows in in_multiples(read, size) if size else read:
        for start in range(0, len(rows), step):
            batch = rows.slice(start, min(start + step, len(rows)))
            yield {to_text(form.field): _masked(batch, form, samples) for form in forms}


def _masked(rows: FieldRows, form: FieldType, samples: int) -> np.ma.MaskedArray[Any, Any]:
    shape = len(rows), samples if form.is_per_sample else 1
    if form.is_text:
        words = Words()
        numbers = rows.texts(form, shape, words).values
        values = np.array(to_text(bytes(words.entries.text)).split("\n"), object)[numbers]
        mask = numbers <= FILL_WORD
    else:
        mask = (
            np.zeros((*shape, form.width), bool)
            if form.dtype == FLAG
            else np.empty((*shape, form.width), bool)
        )
        values = rows.numbers(form, shape, shape[1], mask=None if form.dtype == FLAG else mask).values
    kept = (slice(None), slice(None) if form.is_per_sample else 0, slice(None) if form.has_dimension else 0)
    return np.ma.MaskedArray(values[kept], mask[kept])
