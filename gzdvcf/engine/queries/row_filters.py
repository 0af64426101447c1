"""The filters that a query can put on records. Each is a small class, which `Archive.select` makes."""

from typing import TYPE_CHECKING, NamedTuple, Protocol

from gzdvcf.engine.queries.row_scans import flag_variants

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

    from gzdvcf.engine.queries.selected_part import SelectedPart


class RowFilter(Protocol):
    """A test of records, which is pickled and runs in the workers."""

    def test(self, part: "SelectedPart") -> "ReadableBuffer":
        """A byte for each of the part's selected records: 1 to keep it, and 0 to leave it out.

        It judges what the rendition prints, from `part.loci()`, `part.sites()` or `part.values()`,
        as in `part.values(FieldType(QUAL, "f8")).filled(0) >= 30`.
        """


class HasVariant(NamedTuple):
    """Keeps the records that have an indel, or else those that have a SNP."""

    indels: bool

    def test(self, part: "SelectedPart") -> bytearray:
        return flag_variants(part.sites(), indels=self.indels)
