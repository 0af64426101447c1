"""What is asked of an archive, and which of its parts the index says may answer."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Literal, NamedTuple

from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.container.archive_reader import ArchiveReader, BlockAddress
from gzdvcf.container.schema import Span
from gzdvcf.dvcf.constants import View
from gzdvcf.engine.sorting.runs import Key
from gzdvcf.engine.sorting.sort_keys import LAST_RANK

if TYPE_CHECKING:
    from gzdvcf.vcf.regions import Regions

PRIMARY, LUFT = range(2)
_LAST_POS = 1 << 62


class Query(NamedTuple):
    view: View
    regions: "Regions | None" = None
    by_pos: bool = False
    """Whether a region must hold a record's POS, and not just overlap the record."""
    samples: Sequence[int] | None = None
    """None is all of them. An empty list drops FORMAT too."""
    genotypes_only: bool = False
    variants: Literal["snps", "indels"] | None = None
    head: int | None = None
    records_only: bool = False
    """Leaves out a plain archive's blank and malformed lines, as any filter of rows does."""
    info_tags: Collection[bytes] | None = None
    """For lines that only we read: the INFO tags whose values they need. None is all of them."""

    @property
    def system(self) -> int:
        return LUFT if self.view.system == "luft" else PRIMARY

    @property
    def filters_rows(self) -> bool:
        return self.regions is not None or self.variants is not None

    @property
    def selects_everything(self) -> bool:
        return (
            not (self.filters_rows or self.genotypes_only or self.records_only)
            and self.samples is None
            and self.head is None
        )


class Task(NamedTuple):
    """Some parts of one block."""

    address: BlockAddress
    kinds: list[int]
    records: int
    least_key: Key


def plan_tasks(
    reader: ArchiveReader,
    kinds: Collection[int],
    system: int,
    ranks: dict[bytes, int],
    regions: "Regions | None",
    *,
    sort: bool,
) -> list[Task]:
    """In order of their least keys if `sort` is set, else in the order of the input."""
    sieve = None if regions is None else _Sieve(regions, ranks)
    parts = []
    for address, block in zip(reader.addresses, reader.index.blocks, strict=True):
        for part in block.parts:
            if part.kind not in kinds:
                continue
            spans = [span for span in part.spans[system] if sieve is None or sieve.may_select(span)]
            if spans or sieve is None:
                least_key = min(((span.first_contig, span.first_pos) for span in spans), default=(LAST_RANK,))
                parts.append(Task(address, [part.kind], part.records, least_key))
    if sort:
        parts.sort(key=lambda task: task.least_key)
    # Parts of one block that are due together go to one worker, which spares the parent their merge.
    groups = [list(group) for _, group in groupby(parts, key=lambda task: task.address.number)]
    return [
        group[0]._replace(
            kinds=[task.kinds[0] for task in group], records=sum(task.records for task in group)
        )
        for group in groups
    ]


class _Sieve:
    def __init__(self, regions: "Regions", ranks: dict[bytes, int]) -> None:
        self._regions = regions
        self._names = list(ranks)
        named = sorted(ranks[name] for name in map(to_bytes, regions.by_contig) if name in ranks)
        self._candidates: Sequence[int] = range(len(ranks)) if regions.exclude else named

    def may_select(self, span: Span) -> bool:
        start = bisect_left(self._candidates, span.first_contig)
        stop = bisect_right(self._candidates, span.last_contig)
        return any(
            self._regions.may_select(
                to_text(self._names[rank]),
                span.first_pos if rank == span.first_contig else 0,
                span.end if rank == span.last_contig else _LAST_POS,
            )
            for rank in map(self._candidates.__getitem__, range(start, stop))
        )
