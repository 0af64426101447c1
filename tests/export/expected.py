"""What arrays should hold, worked out from lines of text with nothing but `str.split`."""

import math
import re

import numpy as np

FILL = object()
COLUMNS = ("CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER")


def cells_of(record, field, samples):
    """The field's text for each sample, or for the site. None if no sample has the field."""
    columns = str(record).split("\t")
    kind, _, tag = field.partition("/")
    if field == "END":
        return [str(record.end)]
    if field in COLUMNS:
        return [columns[COLUMNS.index(field)]]
    if kind == "INFO":
        value = record.info.get(tag)
        return None if value is None or value is True else [value]
    keys = columns[8].split(":") if len(columns) > 8 else []
    if (tag or "GT") not in keys:
        return None
    place = keys.index(tag or "GT")
    calls = [call.split(":") for call in (columns[9:] + ["."] * samples)[:samples]]
    if all(len(call) <= place for call in calls):
        return None
    return [call[place] if place < len(call) else "." for call in calls]


def expected_values(records, field, samples, kind, width):
    """Nested lists by record, sample and value, with None for missing. With no `width`, cells stay whole."""
    lanes = samples if field.startswith(("FORMAT/", "PHASED")) else 1
    if kind == "b" and field != "PHASED":
        return [[[field[5:] in record.info]] for record in records]
    table = []
    for record in records:
        cells = cells_of(record, field, samples)
        if field == "PHASED":
            table.append([["/" not in cell and cell not in ("", ".")] for cell in cells or ["."] * lanes])
        elif cells is None:
            table.append([[None] * (width or 1)] * lanes)
        else:
            table.append([_values(cell, field, kind, width) for cell in cells])
    return table


def _values(cell, field, kind, width):
    if field == "FORMAT/GT":
        texts = re.split("[/|]", re.sub("^[/|]", "", cell))
    else:
        texts = cell.split(",") if width else [cell]
    convert = {"i": int, "f": float}.get(kind, str)
    return [None if text in ("", ".") else convert(text) for text in texts] + [FILL] * (
        (width or 1) - len(texts)
    )


def as_stored(table, dtype):
    """The same with VCF Zarr's missing and fill values, floats as their bits, and the mask."""
    flat = [value for record in table for cell in record for value in cell]
    gaps = {"i": (-1, -2), "f": (math.nan, math.nan)}.get(dtype.kind, (".", ""))
    missing, fill = (np.array([value is gap for value in flat], bool) for gap in (None, FILL))
    real = [gaps[0] if value is None else gaps[1] if value is FILL else value for value in flat]
    values = comparable(np.array(real, object if dtype.kind in "OTS" else dtype))
    if dtype.kind == "f":
        values[missing] = 0x7F800001 if dtype.itemsize == 4 else 0x7FF0000000000001
        values[fill] = 0x7F800002 if dtype.itemsize == 4 else 0x7FF0000000000002
    return values, missing | fill


def comparable(values):
    if values.dtype.kind == "f":
        return values.view(f"i{values.itemsize}")
    return (
        values.astype(str).astype(object)
        if values.dtype.kind in "SU"
        else values.astype(object)
        if values.dtype.kind == "T"
        else values
    )


def check_field(records, field, samples, values):
    """Gives the mask that the values should have."""
    is_per_sample = field.startswith(("FORMAT/", "PHASED"))
    width = values.shape[-1] if values.ndim > 1 + is_per_sample else None
    assert values.shape[: 1 + is_per_sample] == (len(records), samples)[: 1 + is_per_sample], field
    table = expected_values(records, field, samples, values.dtype.kind, width)
    expected, mask = as_stored(table, values.dtype)
    np.testing.assert_array_equal(comparable(values).ravel(), expected, err_msg=field)
    return mask.reshape(values.shape)


def fields_of(records, samples):
    tags = {f"INFO/{tag}" for record in records for tag in record.info if tag != "."}
    tags |= {
        f"FORMAT/{tag}"
        for record in records
        for tag in "".join(str(record).split("\t")[8:9]).split(":")
        if samples and tag not in ("", ".")
    }
    return [*COLUMNS, "END", *sorted(tags), *(["PHASED"] if "FORMAT/GT" in tags else [])]


def check_arrays(selection, batch_size=None):
    records, samples = list(selection.records()), len(selection.samples)
    fields = fields_of(records, samples)
    batches = list(selection.arrays(fields, batch_size=batch_size))
    for field in fields:
        values = np.concatenate([batch[field].data for batch in batches])
        mask = np.concatenate([batch[field].mask for batch in batches])
        np.testing.assert_array_equal(mask, check_field(records, field, samples, values), err_msg=field)


def check_store(selection, store):
    records, samples = list(selection.records()), len(selection.samples)
    named = {array.attrs.get("vcf_field"): array for _, array in store.arrays()}
    named |= {"POS": store["variant_position"], "ID": store["variant_id"], "QUAL": store["variant_quality"]}
    named["PHASED"] = store.get("call_genotype_phased")
    for field in fields_of(records, samples):
        if field not in ("CHROM", "END", "REF", "ALT", "FILTER"):
            check_field(records, field, samples, named[field][:])
    assert store["sample_id"][:].tolist() == list(selection.samples)
    assert store["contig_id"][:][store["variant_contig"][:]].tolist() == [record.chrom for record in records]
    assert store["variant_length"][:].tolist() == [record.end - record.pos + 1 for record in records]
    alleles = [[record.ref, *record.alts] for record in records]
    width = max([2, *map(len, alleles)])
    assert store["variant_allele"][:].tolist() == [row + [""] * (width - len(row)) for row in alleles]
    filters = store["filter_id"][:]
    assert [set(filters[row]) for row in store["variant_filter"][:]] == [
        set(record.filters) for record in records
    ]
