"""Picks from the index the parts that may answer a query, and groups them into tasks for the workers."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.container.archive_reader import ArchiveReader, BlockAddress
from gzdvcf.container.row_kinds import System
from gzdvcf.container.schema import Span
from gzdvcf.engine.sorting.runs import Key
from gzdvcf.engine.sorting.sort_keys import LAST_RANK
from gzdvcf.limits import MIB

if TYPE_CHECKING:
    from gzdvcf.vcf.regions import Regions

_LAST_POS = 1 << 62
_MOST_RESULT_BYTES = 64 * MIB


class Task(NamedTuple):
    """Some parts of one block."""

    address: BlockAddress
    kinds: list[int]
    records: int
    least_key: Key
    share: int = 0
    shares: int = 1
    """Their rows may be cut into several stretches, of which the task has one."""

    def cut(self, record_bytes: int) -> list["Task"]:
        """Tasks for the same rows, none of which makes much more than a block's worth of bytes."""
        shares = min(self.records * record_bytes // _MOST_RESULT_BYTES + 1, max(self.records, 1))
        return [self._replace(share=share, shares=shares) for share in range(shares)]


def plan_tasks(
    reader: ArchiveReader,
    kinds: Collection[int],
    system: System,
    ranks: dict[bytes, int],
    regions: "Regions | None",
    *,
    sort: bool,
) -> list[Task]:
    """The tasks for the parts of some kinds: by their least keys if `sort` is set, else as in the input."""
    wanted = None if regions is None else _SpanFilter(regions, ranks)
    parts = []
    for address, block in zip(reader.addresses, reader.index.blocks, strict=True):
        for part in block.parts:
            if part.kind not in kinds:
                continue
            spans = [span for span in part.spans[system] if wanted is None or wanted.may_select(span)]
            if spans or wanted is None:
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


class _SpanFilter:
    """Tells whether a span of the index can hold a record of some regions."""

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
