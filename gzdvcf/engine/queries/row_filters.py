"""The filters that a query can put on records, which `Archive.select` makes."""

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

    from gzdvcf.engine.queries.selected_part import SelectedPart
    from gzdvcf.expressions.plan import Plan


class RowFilter(Protocol):
    """A test of records, which is pickled and runs in the workers."""

    def test(self, part: "SelectedPart") -> "ReadableBuffer":
        """A byte for each of the part's selected records: 1 to keep it, and 0 to leave it out.

        It judges what the rendition prints, from `part.loci()` or `part.values()`,
        as in `part.values(FieldType(QUAL, "f8")).filled(0) >= 30`.
        """


class Holds(NamedTuple):
    """Keeps the records for which a condition holds, when it sees some samples or all."""

    condition: "Plan"
    samples: Sequence[int] | None = None

    def test(self, part: "SelectedPart") -> bytearray:
        (condition,) = make_kernels([self.condition], part, self.samples)
        flags: bytearray = condition.flags(len(part))
        return flags


def make_kernels(plans: Sequence["Plan"], part: "SelectedPart", samples: Sequence[int] | None) -> list[Any]:
    """The kernels of some plans, over the part's selected records. They share the cells of each field."""
    from gzdvcf.engine.queries.field_reader import FieldReader

    texts = cache(FieldReader(part, {field for plan in plans for field in plan.fields()}, samples).texts)
    return [plan.make(texts) for plan in plans]
