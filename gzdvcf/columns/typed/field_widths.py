"""The fields that records have, and how wide and of what type an array must be to hold each."""

from array import array
from collections.abc import Collection, Sequence
from typing import NamedTuple

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.codecs.varint import Reader, check, write_number
from gzdvcf.columns.split.cells import Cells
from gzdvcf.columns.split.dictionary import as_literals
from gzdvcf.columns.typed.field_type import GENOTYPE
from gzdvcf.columns.typed.value_traits import (
    ALL_TRAITS,
    NO_CHARACTER,
    NO_NUMBER,
    measure_literals,
    measure_shapes,
)
from gzdvcf.limits import MAX_LINE_BYTES, MAX_TYPED_FIELDS
from gzdvcf.vcf.loci import scan_loci

_UNCOUNTED = (b"CHROM", b"POS", b"ID", b"REF")
NAMELESS = {kind + name for kind in (b"INFO/", b"FORMAT/", b"FILTER/") for name in (b"", b".")}


class Usage(NamedTuple):
    """The width and the traits that an array needs to hold a field's values."""

    width: int = 0
    """The most values in a cell: alleles in a genotype, and else items between commas. 0 for a bare name."""
    traits: int = 0

    def joined(self, other: "Usage") -> "Usage":
        return Usage(max(self.width, other.width), self.traits | other.traits)


class Contents(NamedTuple):
    """A column's cells, as ids into a dictionary of literals, or of shapes if there are `slots`."""

    entries: Lines
    ids: Buffer
    slots: list[Buffer] | None = None


class FieldWidths(dict[bytes, Usage]):
    """The usage of each field: `ALT`, `QUAL`, and names such as `INFO/AC`, `FORMAT/GT` and `FILTER/q10`."""

    @property
    def is_full(self) -> bool:
        """Whether it has reached its limit, and so may lack some fields."""
        return len(self) >= MAX_TYPED_FIELDS

    @property
    def filters(self) -> list[bytes]:
        return [field.removeprefix(b"FILTER/") for field in self if field.startswith(b"FILTER/")]

    def note(self, field: bytes, usage: Usage) -> None:
        """Widen the field's usage to cover this one. A new field is added while there is room."""
        if field in self:
            self[field] = self[field].joined(usage)
        elif not self.is_full and field not in NAMELESS:
            self[field] = usage

    def add(self, other: "FieldWidths") -> None:
        for field, usage in other.items():
            self.note(field, usage)

    def add_flags(self, info_keys: Sequence[bytes]) -> None:
        """Note the INFO keys that have no value."""
        for key in info_keys:
            if not key.endswith(b"="):
                self.note(b"INFO/" + key, Usage())

    def add_column(self, field: bytes, cells: Cells, contents: Contents | None = None) -> None:
        """Measure a column's cells, and note their usage. Their `contents`, if at hand, save work."""
        if field in _UNCOUNTED:
            return
        if contents is None or (field == b"FILTER" and contents.slots is not None):
            contents = Contents(*as_literals(cells))
        entries, ids, slots = contents
        if field == b"FILTER":
            for name in dict.fromkeys(bytes(entries.text).replace(b"\n", b";").split(b";")):
                self.note(b"FILTER/" + name, Usage())
            return
        genotype = field == GENOTYPE
        width, traits = (
            measure_literals(entries, genotype)
            if slots is None
            else measure_shapes(entries, ids, slots, genotype)
        )
        is_text = traits & NO_NUMBER and traits & NO_CHARACTER and not genotype
        self.note(field, Usage(width, ALL_TRAITS if is_text else traits))

    def add_lines(self, lines: Lines, samples: int) -> None:
        """Measure the records among the few lines that are not stored as columns."""
        from gzdvcf.columns.split.split_table import split_records

        records = array("i", (row for row, locus in enumerate(scan_loci(lines)) if locus))
        for table in split_records(lines.take(records), samples):
            if table.records:
                self.add_flags(table.info_keys.layouts.keys)
            for field, columns in table.columns.items():
                for column in columns:
                    self.add_column(field, column.cells)

    def pack(self, known: Collection[bytes]) -> bytes:
        """The bytes that the index keeps. Only fields that are not among the `known` are spelled out."""
        others = [field for field in self if field not in known]
        packed = Buffer()
        write_number(packed, len(others))
        for field in (*known, *others):
            usage = self.get(field)
            write_number(packed, 0 if usage is None else usage.width + 1)
            if usage is not None:
                write_number(packed, usage.traits)
        return bytes(packed) + b"".join(field + b"\n" for field in others)

    @classmethod
    def unpack(cls, packed: bytes, known: Collection[bytes]) -> "FieldWidths":
        """Undo `pack`, which must have been given the same `known` names."""
        reader = Reader(packed)
        usages = []
        for _ in range(len(known) + reader.number(MAX_TYPED_FIELDS)):
            width = reader.number(MAX_LINE_BYTES + 1) - 1
            usages.append(None if width < 0 else Usage(width, reader.number(ALL_TRAITS)))
        fields = [*known, *reader.rest().split(b"\n")]
        check(
            not fields.pop() and len(fields) == len(usages), "the field widths have the wrong number of names"
        )
        return cls((field, usage) for field, usage in zip(fields, usages, strict=True) if usage is not None)
