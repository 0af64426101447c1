"""What is asked of an archive: a rendition, and which of its rows, samples and fields."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, NamedTuple

from gzdvcf.dvcf.constants import View

if TYPE_CHECKING:
    from gzdvcf.engine.queries.row_filters import RowFilter
    from gzdvcf.vcf.regions import Regions


class Query(NamedTuple):
    """A selection as the workers get it. By default it asks for everything."""

    view: View
    regions: "Regions | None" = None
    by_pos: bool = False
    """Whether a region must hold a record's POS, and not just overlap the record."""
    filters: "Sequence[RowFilter]" = ()
    """Each sees only the records that the regions and the filters before it have kept."""
    samples: Sequence[int] | None = None
    """None is all of them. An empty list drops FORMAT too."""
    genotypes_only: bool = False
    head: int | None = None
    records_only: bool = False
    """Leaves out a plain archive's blank and malformed lines, as any filter of rows does."""
    info_tags: Collection[bytes] | None = None
    """For lines that only we read: the INFO tags whose values they need. None is all of them."""
    sorts: bool = False
    """Whether a plain archive's records are sorted, as a dual one's always are."""
    counted_samples: Sequence[int] | None = None
    """Those whose genotypes give the printed lines their AC and AN. None leaves the tags as they are."""
    record_bytes: int = 0
    """Roughly what a worker makes of each record, if that may be far more than its line."""
    is_light: bool = False
    """Whether it reads only a few site columns, so that its work goes by the number of records."""

    @property
    def filters_rows(self) -> bool:
        return self.regions is not None or bool(self.filters)

    @property
    def selects_everything(self) -> bool:
        return (
            not (self.filters_rows or self.genotypes_only or self.records_only or self.sorts)
            and self.counted_samples is None
            and self.samples is None
            and self.head is None
        )
