"""The parent's share of an export: it cuts the ordered records into chunks, and describes the store last."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from itertools import chain

import numpy as np

from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.utf8 import to_text
from gzdvcf.columns.typed.field_rows import FieldRows, in_multiples
from gzdvcf.columns.typed.field_type import (
    ALT,
    GENOTYPE,
    POS,
)
from gzdvcf.engine.queries.query_runner import QueryRunner
from gzdvcf.engine.queries.type_inference import FieldTypes
from gzdvcf.errors import warn
from gzdvcf.export.vcf_zarr.array_plan import (
    FIRST_VERSION,
    SHARED_DIMENSIONS,
    Array,
    Plan,
    count_genotypes,
    make_plan,
    own_dimension,
)
from gzdvcf.export.vcf_zarr.chunk_writer import ChunkWriter, Seen, fields_to_read
from gzdvcf.export.vcf_zarr.zarr_v2 import Group, as_unicode
from gzdvcf.files.atomic_file import writing
from gzdvcf.files.atomic_folder import atomic_folder
from gzdvcf.files.output_names import Content, check_name
from gzdvcf.phrasing import spell_count
from gzdvcf.vcf.meta_line import MetaLine
from gzdvcf.version import __version__

_KEYS_OF_ARRAYS = ("contig", "FILTER", "INFO", "FORMAT")
"""Readers write these header lines from the arrays."""
_REGION_INDEX_FIELDS = 6


def export_zarr(
    runner: QueryRunner,
    contigs: Mapping[str, int | None],
    output: str,
    list_files: Sequence[str],
    *,
    variants_chunk: int | None,
    samples_chunk: int | None,
    strict_shapes: bool,
    version: str,
    force: bool,
) -> None:
    """Write the selection as a VCF Zarr store, which appears at `output` only when it is whole."""
    session, known, seen = runner.session, FieldTypes(runner), Seen()
    with atomic_folder(output, force, [session.location], list_files) as folder:
        check_name(output, Content.STORE)
        plan = make_plan(runner, known, contigs, variants_chunk, samples_chunk, strict_shapes, version)
        with writing(output):
            for array in plan.arrays:
                os.mkdir(os.path.join(folder, array.name))
        # A declared tag that the field widths lack is in no record.
        wanted = [
            field
            for field in fields_to_read(plan)
            if b"/" not in field.name or field.name in known.field_widths
        ]
        writer = ChunkWriter(plan, session.name, output, folder)
        with closing(runner.field_rows(wanted)) as rows:
            tasks = _numbered(in_multiples(rows, plan.variants_chunk))
            with closing(session.workers.map(ChunkWriter.write, writer, tasks)) as results:
                for result in results:
                    seen.add(result)
        with writing(output):
            group = Group(folder)
            _describe_arrays(group, plan, seen, session.name)
            _add_lists(group, runner, plan, contigs)
            _add_region_index(group, seen, known.of(POS).dtype)
            group.finish(_attributes(runner, version))
    _warn(session.name, seen, session.index.malformed_lines if not session.decoding.is_dual else 0)


def _numbered(groups: Iterable[FieldRows]) -> Iterator[tuple[int, FieldRows]]:
    """Each group with the number of its first record."""
    first = 0
    for rows in groups:
        yield first, rows
        first += len(rows)


def _describe_arrays(group: Group, plan: Plan, seen: Seen, archive: str) -> None:
    """Write the shape and the dimensions of each array, now that all the records have been seen."""

    def width(array: Array) -> int:
        declared = (
            int(array.field.number) if array.field.number.isascii() and array.field.number.isdigit() else 1
        )
        return max(seen.widths.get(array.field.name, 1), declared)

    alleles = seen.widths.get(ALT, 2)
    possible = count_genotypes(alleles, seen.widths.get(GENOTYPE, 1))
    by_genotype = [array for array in plan.arrays if array.dimension == "genotypes"]
    shared = {
        "filters": len(plan.filters),
        "alleles": alleles,
        "alt_alleles": alleles - 1,
        "genotypes": max(
            (max(width(array), min(possible, array.field.width)) for array in by_genotype), default=1
        ),
    }
    for array in plan.arrays:
        field, dimension = array.field, array.dimension
        if dimension in SHARED_DIMENSIONS.values() and width(array) > shared[dimension]:
            dimension = own_dimension(array)
            warn(
                f"{archive}: {to_text(field.name)}: it has Number={field.number} but more values than any "
                f"record has alleles for, so its last dimension is {dimension}"
            )
        sizes = {"variants": seen.records} | ({"samples": plan.samples} if field.is_per_sample else {})
        sizes |= {dimension: shared.get(dimension, width(array))} if dimension else {}
        attributes = (
            {"description": field.description, "vcf_field": to_text(field.name)} if b"/" in field.name else {}
        )
        group.describe(array.name, plan.stored_type(field), sizes, plan.chunk_shape(array), **attributes)


def _add_lists(group: Group, runner: QueryRunner, plan: Plan, contigs: Mapping[str, int | None]) -> None:
    """Write the arrays that list the samples, the contigs and the filters."""
    # vcztools takes the chunk size of all samples from this array.
    group.add_strings("sample_id", "samples", runner.samples, plan.samples_chunk)
    group.add_strings("contig_id", "contigs", list(contigs))
    lengths = np.array([-1 if length is None else length for length in contigs.values()], np.int64)
    if (lengths >= 0).any():
        group.add_numbers("contig_length", ["contigs"], lengths)
    names = [to_text(name) for name in plan.filters]
    described = {name: line.attributes.get("Description", "") for name, line in runner.header.filters.items()}
    described.setdefault("PASS", "All filters passed")
    group.add_strings("filter_id", "filters", names)
    group.add_strings(
        "filter_description", "filters", [described.get(name, "Not declared") for name in names]
    )


def _add_region_index(group: Group, seen: Seen, dtype: str) -> None:
    table = np.concatenate([np.empty((0, _REGION_INDEX_FIELDS), np.int64), *seen.region_index])
    group.add_numbers("region_index", ["region_index_values", "region_index_fields"], table.astype(dtype))


def _attributes(runner: QueryRunner, version: str) -> Iterator[str]:
    """The store's own attributes, as pieces of JSON, since the header-held records may be very many."""
    yield json.dumps({"vcf_zarr_version": version, "source": f"gzdvcf {__version__}"}).removesuffix("}")
    yield ', "vcf_meta_information": ['
    lines: Iterable[MetaLine] = runner.header.lines
    if version != FIRST_VERSION:
        # It has no `vcf_header` to hold them.
        lines = chain(lines, (MetaLine(line) for rows in runner.held_rows() for line in Lines(rows.text)))
    for place, line in enumerate(line for line in lines if line.key and line.key not in _KEYS_OF_ARRAYS):
        yield ", " * bool(place) + json.dumps([as_unicode(line.key), as_unicode(line.value)])
    yield "]"
    if version == FIRST_VERSION:
        yield ', "vcf_header": "'
        for place, piece in enumerate(runner.text(header=True, records=False)):
            text = to_text(bytes(piece))
            yield json.dumps(as_unicode(text if place else text.removeprefix("\ufeff")))[1:-1]
        yield '"'
    yield "}"


def _warn(archive: str, seen: Seen, malformed_lines: int) -> None:
    """Warn of what the store could not hold as it was."""

    def listed(fields: Iterable[bytes]) -> str:
        return ", ".join(map(to_text, sorted(fields)))

    if seen.collisions:
        warn(f"{archive}: readers will take the -1 and -2 in {listed(seen.collisions)} for missing values")
    if seen.recoded:
        warn(f"{archive}: bytes that are not UTF-8 are percent-encoded in {listed(seen.recoded)}")
    if malformed_lines:
        warn(f"{archive}: the store has no place for its {spell_count(malformed_lines, 'malformed line')}")
