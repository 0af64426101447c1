"""The arrays of a store, and the shapes of their chunks.

A chunk is as wide as the field widths allow any record to be. An array's shape is written last, from the
records that were met, and Zarr lets it be narrower than its chunks.
"""

from collections.abc import Iterator, Mapping
from math import comb, prod
from typing import NamedTuple

import numpy as np

from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.columns.typed.field_type import (
    ALT,
    CHARACTER,
    CHROM,
    END,
    FILTER,
    FLAG,
    GENOTYPE,
    ID,
    PHASED,
    POS,
    QUAL,
    TEXT,
    FieldType,
)
from gzdvcf.engine.queries.query_runner import QueryRunner
from gzdvcf.engine.queries.type_inference import FieldTypes
from gzdvcf.errors import LimitError, UsageError, warn
from gzdvcf.export.vcf_zarr.array_names import safe_names, usual_name
from gzdvcf.limits import MAX_ARRAY_BYTES, MIB

FIRST_VERSION = "0.3"
SHARED_DIMENSIONS = {"R": "alleles", "A": "alt_alleles", "G": "genotypes"}

_VARIANT_CHUNKS = (10_000, 1000, 100, 10, 1)
_SAMPLE_CHUNK = 10_000
_MOST_EMPTY_GENOTYPES = 1000
_USUAL_TEXT_BYTES = 32 * MIB
_USUAL_ARRAY_BYTES = 128 * MIB


class Array(NamedTuple):
    """An array of the store that has a row for each record, and the field that fills it."""

    name: str
    field: FieldType
    dimension: str = ""
    """Its last, if it has one besides variants and samples."""


class Plan(NamedTuple):
    """What every worker must know of a store: its arrays, the numbers of its names, and its chunk sizes."""

    arrays: list[Array]
    contigs: dict[bytes, int]
    filters: dict[bytes, int]
    samples: int
    variants_chunk: int
    samples_chunk: int
    version: str

    def stored_type(self, field: FieldType) -> str:
        """From version 0.4 on, a character is one of Unicode."""
        return "U1" if field.dtype == CHARACTER and self.version != FIRST_VERSION else field.dtype

    def chunk_shape(self, array: Array) -> tuple[int, ...]:
        samples = (self.samples_chunk,) if array.field.is_per_sample else ()
        return self.variants_chunk, *samples, *((array.field.width,) if array.dimension else ())


def make_plan(
    runner: QueryRunner,
    known: FieldTypes,
    contigs: Mapping[str, object],
    variants_chunk: int | None,
    samples_chunk: int | None,
    strict_shapes: bool,
    version: str,
) -> Plan:
    """Plan the store for a selection. A chunk size of None is chosen to suit the data."""
    if any(size is not None and size < 1 for size in (variants_chunk, samples_chunk)):
        raise UsageError("a chunk size must be at least 1")
    filters = dict.fromkeys([b"PASS", *map(to_bytes, runner.header.filters), *known.field_widths.filters])
    samples = len(runner.samples)
    plan = Plan(
        [*_fixed_arrays(known, len(contigs), len(filters)), *_tag_arrays(runner, known, strict_shapes)],
        {to_bytes(name): number for number, name in enumerate(contigs)},
        {name: number for number, name in enumerate(filters)},
        samples,
        1,
        max(min(samples_chunk or _SAMPLE_CHUNK, samples), 1),
        version,
    )
    sizes = {
        array.name: prod(plan.chunk_shape(array)) * np.dtype(plan.stored_type(array.field)).itemsize
        for array in plan.arrays
    }
    widest = max(sizes, key=sizes.__getitem__)
    index = runner.session.index
    records = max(sum(index.contigs[runner.query.view.system].records), 1)
    if variants_chunk is None:
        share = (samples + 1) / (runner.session.reader.prologue.samples + 1)
        most = min(
            _USUAL_TEXT_BYTES * records / (share * index.text_bytes + 1), _USUAL_ARRAY_BYTES / sizes[widest]
        )
        variants_chunk = next((size for size in _VARIANT_CHUNKS if size <= most), 1)
    variants_chunk = min(variants_chunk, records)
    if variants_chunk * sizes[widest] > MAX_ARRAY_BYTES:
        raise LimitError(
            f"a chunk of {widest} would take {variants_chunk * sizes[widest]:,} bytes; "
            "lower --variants-chunk-size or --samples-chunk-size"
        )
    return plan._replace(variants_chunk=variants_chunk)


def _fixed_arrays(known: FieldTypes, contigs: int, filters: int) -> Iterator[Array]:
    """The arrays that VCF Zarr names itself.

    Each has its own type, not its field's. The first four are worked out from the fields that they name.
    """
    contig_type = np.min_scalar_type(-contigs - 1).str[1:]
    alleles = known.of(ALT).width + 1
    yield Array("variant_contig", FieldType(CHROM, contig_type))
    yield Array("variant_length", known.of(END))
    yield Array("variant_allele", FieldType(ALT, TEXT, alleles, True), "alleles")
    yield Array("variant_filter", FieldType(FILTER, FLAG, filters, True), "filters")
    yield Array("variant_position", known.of(POS))
    yield Array("variant_id", known.of(ID))
    yield Array("variant_quality", known.of(QUAL))
    if GENOTYPE in known.fields:
        yield Array("call_genotype", known.of(GENOTYPE), "ploidy")
        yield Array("call_genotype_phased", known.of(PHASED))


def _tag_arrays(runner: QueryRunner, known: FieldTypes, strict_shapes: bool) -> Iterator[Array]:
    """An array for each INFO and FORMAT tag but GT, with a warning for each odd name or declaration."""
    tags = [known.of(name) for name in known.fields if b"/" in name and name != GENOTYPE]
    names = safe_names(field.name for field in tags)
    possible = count_genotypes(known.of(ALT).width + 1, known.of(GENOTYPE).width)
    genotypes = max([possible, *(field.width for field in tags if field.number == "G")])
    for field in tags:
        name, subject = names[field.name], f"{runner.session.name}: {to_text(field.name)}"
        if name != usual_name(field.name):
            warn(f"{subject}: its name is unsafe as a path, or is taken, so its array is called {name}")
        if field.departure:
            warn(f"{subject}: {field.departure}")
        array = Array(name, field._replace(width=genotypes) if field.number == "G" else field)
        if field.has_dimension or (strict_shapes and field.dtype != FLAG):
            array = array._replace(dimension=SHARED_DIMENSIONS.get(field.number) or own_dimension(array))
        yield array


def count_genotypes(alleles: int, ploidy: int) -> int:
    """How many genotypes these alleles can make at this ploidy.

    It is 1 if they are so many that arrays should only be as wide as their values need.
    """
    if max(alleles, ploidy) > _MOST_EMPTY_GENOTYPES:
        return 1
    count = comb(alleles + ploidy - 1, ploidy)
    return count if count <= _MOST_EMPTY_GENOTYPES else 1


def own_dimension(array: Array) -> str:
    """The name of a last dimension that the array shares with no other."""
    return f"{'FORMAT' if array.field.is_per_sample else 'INFO'}_{array.name.partition('_')[2]}_dim"
