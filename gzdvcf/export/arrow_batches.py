"""Records as Arrow batches, and those as a Parquet file."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gzdvcf.buffers.text_rows import TextRows
from gzdvcf.buffers.utf8 import to_bytes
from gzdvcf.columns.typed.field_rows import FieldRows, packed_type
from gzdvcf.columns.typed.field_type import END, FILTER, FLAG, POS, FieldType
from gzdvcf.columns.typed.row_packer import gap_bits
from gzdvcf.engine.queries.query_runner import QueryRunner
from gzdvcf.errors import UsageError, install_advice
from gzdvcf.export.masked_arrays import wanted_fields
from gzdvcf.files.atomic_file import AtomicFile, writing
from gzdvcf.limits import MIB

try:
    import pyarrow as pa
    import pyarrow.compute as pc
except ImportError:
    raise UsageError(f"Arrow and Parquet need pyarrow. {install_advice('arrow')}") from None

_PACKED_BATCH_BYTES = 8 * MIB
"""Offsets and masks take several times as much again."""
_ROW_GROUP_BYTES = 48 * MIB


def batch_reader(runner: QueryRunner, names: Iterable[str] | None) -> Any:
    """A reader of some fields, or of all. The names are checked at once, and the records read as taken."""
    fields = [
        field._replace(dtype="i8") if field.name in (POS, END) else field
        for field in wanted_fields(runner, names)
    ]
    samples = json.dumps([_valid(to_bytes(name)) for name in runner.samples], ensure_ascii=False)
    schema = pa.schema(map(_column, fields), {"samples": samples})
    return pa.RecordBatchReader.from_batches(schema, _batches(runner, fields, schema))


def write_parquet(batches: Any, file: AtomicFile) -> None:
    import pyarrow.parquet as pq

    with (
        writing(file.name),
        open(file.descriptor, "wb", closefd=False) as sink,
        pq.ParquetWriter(sink, batches.schema, compression="zstd") as writer,
    ):
        waiting, size = [], 0
        for batch in batches:
            waiting.append(batch)
            if (size := size + batch.nbytes) >= _ROW_GROUP_BYTES:
                writer.write_table(pa.Table.from_batches(waiting))
                waiting, size = [], 0
        if waiting:
            writer.write_table(pa.Table.from_batches(waiting))


def _is_list(field: FieldType) -> bool:
    return field.has_dimension or field.name == FILTER


def _column(field: FieldType) -> Any:
    kind = pa.string() if field.is_text else pa.from_numpy_dtype(np.dtype(field.dtype))
    for _ in range(_is_list(field) + field.is_per_sample):
        kind = pa.list_(kind)
    notes = {"description": _valid(to_bytes(field.description))} if field.description else None
    return pa.field(_valid(field.name), kind, metadata=notes)


def _batches(runner: QueryRunner, fields: Sequence[FieldType], schema: Any) -> Iterator[Any]:
    samples = len(runner.samples)
    for rows in runner.field_rows(fields):
        step = len(rows) // (rows.nbytes // _PACKED_BATCH_BYTES + 1) + 1
        for start in range(0, len(rows), step):
            some = rows.slice(start, min(start + step, len(rows)))
            yield pa.RecordBatch.from_arrays(
                [_array(some, field, samples) for field in fields], schema=schema
            )


def _array(rows: FieldRows, field: FieldType, samples: int) -> Any:
    """A field's column. It shares no memory with the rows, which a worker has only lent."""
    packed, lanes = rows.of(field.name), samples if field.is_per_sample else 1
    sizes = np.diff(packed.bounds)
    present = sizes > 0
    if field.dtype == FLAG and not field.is_per_sample:
        return pa.array(present)
    items, counts = _texts(packed, field) if field.is_text else _numbers(packed, field, sizes[present], lanes)
    cells = _lists(items, counts) if _is_list(field) else items
    if field.is_per_sample:
        return _list_array(cells, present * lanes)
    return cells.take(pa.array(np.cumsum(present) - 1, mask=~present))


def _numbers(packed: TextRows, field: FieldType, sizes: NDArray[Any], lanes: int) -> tuple[Any, NDArray[Any]]:
    """The values of all the cells, and how many each cell has."""
    values = np.frombuffer(packed.text, packed_type(field))
    bits, gap = values.view(f"i{values.itemsize}"), gap_bits(values.itemsize, values.dtype.kind == "f")
    is_value = bits != gap + 1
    widths = np.repeat(sizes // (values.itemsize * lanes), lanes)
    counts = np.diff(np.cumsum(is_value, dtype=np.int32)[np.cumsum(widths) - 1], prepend=0)
    values = values[is_value]
    return pa.array(values == 1 if field.dtype == FLAG else values, mask=bits[is_value] == gap), counts


def _texts(packed: TextRows, field: FieldType) -> tuple[Any, NDArray[Any]]:
    """As `_numbers`."""
    text = np.frombuffer(packed.text, np.uint8)
    ends = np.flatnonzero(text == ord("\t"))
    offsets = np.concatenate([[0], ends - np.arange(len(ends))]).astype(np.int32)
    raw = pa.Array.from_buffers(
        pa.binary(), len(ends), [None, pa.py_buffer(offsets), pa.py_buffer(np.delete(text, ends))]
    )
    try:
        items = raw.cast(pa.string())
    except pa.ArrowInvalid:
        items = pa.array([_valid(cell) for cell in raw.to_pylist()], pa.string())
    counts = np.ones(len(items), np.int32)
    if _is_list(field):
        lists = pc.split_pattern(items, ";" if field.name == FILTER else ",")
        items, counts = lists.flatten(), np.diff(lists.offsets)
    return pc.if_else(pc.is_in(items, pa.array([".", ""])), None, items), counts


def _lists(items: Any, counts: NDArray[Any]) -> Any:
    """Lists of so many items each. A lone missing one is no list at all."""
    lasts = np.cumsum(counts) - 1
    is_missing = (counts == 1) & items.is_null().to_numpy(zero_copy_only=False)[lasts]
    kept = np.ones(len(items), bool)
    kept[lasts[is_missing]] = False
    return _list_array(items.filter(pa.array(kept)), np.where(is_missing, 0, counts))


def _list_array(items: Any, counts: NDArray[Any]) -> Any:
    """Lists of so many items each, with null for those of none."""
    offsets = np.concatenate([[0], np.cumsum(counts)]).astype(np.int32)
    return pa.ListArray.from_arrays(offsets, items, mask=pa.array(counts == 0))


def _valid(text: bytes) -> str:
    """Arrow's strings are UTF-8, so any other byte is spelled out, as in \\xe9."""
    return text.decode(errors="backslashreplace")
