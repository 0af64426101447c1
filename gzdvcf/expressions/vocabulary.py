"""The tags, filters and samples that an expression may name."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.vcf.header import Header

if TYPE_CHECKING:
    from gzdvcf.columns.typed.field_widths import FieldWidths

COLUMNS = ("INFO", "FORMAT")


class Tag(NamedTuple):
    """A tag, as its declaration or else its values describe it."""

    field: bytes
    kind: str
    """Its Type."""
    number: str


class Vocabulary:
    """Those of a header, and any others that the records have. `columns` are the samples that are seen."""

    def __init__(
        self, header: Header, columns: Sequence[int] | None, find_used: Callable[[], "FieldWidths"]
    ) -> None:
        """`header` has all the samples. `find_used` is only called for a name that it does not declare."""
        self._header, self._find_used = header, find_used
        self._columns = range(len(header.samples)) if columns is None else columns
        self.samples = [header.samples[column] for column in self._columns]

    @cached_property
    def sample_numbers(self) -> list[int]:
        """What a subscript calls each sample: its place among those seen, in the order of the file."""
        numbers = {column: number for number, column in enumerate(sorted(self._columns))}
        return [numbers[column] for column in self._columns]

    def declared(self, column: str, name: str) -> Tag | None:
        line = self._header.declaration(column, name)
        if line is None:
            return None
        kind, number = line.attributes.get("Type", "String"), line.attributes.get("Number", ".")
        return Tag(to_bytes(f"{column}/{name}"), kind, number)

    def undeclared(self, column: str, name: str) -> Tag | None:
        from gzdvcf.columns.typed.value_traits import NO_INTEGER, NO_NUMBER

        field = to_bytes(f"{column}/{name}")
        if (usage := self._used.get(field)) is None:
            return None
        kind = "String" if usage.traits & NO_NUMBER else "Float" if usage.traits & NO_INTEGER else "Integer"
        return Tag(field, kind if usage.width else "Flag", "1" if usage.width == 1 else ".")

    def find(self, column: str, name: str) -> Tag | None:
        return self.declared(column, name) or self.undeclared(column, name)

    def has_filter(self, name: str) -> bool:
        return (
            name == "PASS" or bool(self._header.declaration("FILTER", name)) or name in self.names("FILTER")
        )

    def names(self, column: str) -> list[str]:
        """All the tags of INFO or of FORMAT, or all the filters."""
        used = (to_text(field).partition("/") for field in self._used)
        return [*self._header.declarations(column), *(name for kind, _, name in used if kind == column)]

    @cached_property
    def _used(self) -> "FieldWidths":
        return self._find_used()
