"""A worker's share of a query: it chooses the rows of some parts, and hands each part to a function."""

from array import array
from collections.abc import Callable, Collection
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.row_indices import first_rows, pick_rows, rows_where
from gzdvcf.buffers.text_rows import TextRows
from gzdvcf.buffers.utf8 import to_text
from gzdvcf.container import schema
from gzdvcf.container.archive_reader import reading
from gzdvcf.container.row_kinds import MAIN, MALFORMED, System, only_in, other_system
from gzdvcf.container.schema import DUAL_KINDS
from gzdvcf.dvcf.constants import View
from gzdvcf.engine.executors.result_allocator import result_buffer
from gzdvcf.engine.queries.line_numbers import number_lines, source_rows
from gzdvcf.engine.queries.query import Query
from gzdvcf.engine.queries.row_scans import flag_records, keep_regions
from gzdvcf.engine.queries.task_plan import Task
from gzdvcf.engine.reading.stored_block import Decoding, StoredBlock, block_rows
from gzdvcf.engine.sorting.runs import Run, sort_runs
from gzdvcf.engine.sorting.sort_keys import LAST_RANK, make_keys
from gzdvcf.vcf.loci import END_TAGS, Loci, scan_loci

if TYPE_CHECKING:
    from numpy.ma import MaskedArray

    from gzdvcf.columns.typed.field_type import FieldType
    from gzdvcf.dvcf.marks import Marks
    from gzdvcf.engine.reading.recent_blocks import RecentBlocks


class PartJob(NamedTuple):
    """What all the tasks of one pass over an archive share."""

    decoding: Decoding
    query: Query
    function: Callable[["SelectedPart"], Any]
    ranks: dict[bytes, int] | None
    """Those of the coordinate system to sort in, or None to keep the order of the input."""


class SelectedPart:
    """The rows that a query selects in one part, in the order of the input."""

    def __init__(self, block: StoredBlock, task: Task, kind: int, query: Query) -> None:
        self.decoding = block.decoding
        self.query = query
        self.kind = kind
        self.is_alone = len(task.kinds) == 1
        self.stored, self.rows = block.find(kind)
        """The `table` of the first has all the part's rows. The second are ascending, or None for all."""
        self.is_cross_rendered = query.view.system == System.LUFT and kind in DUAL_KINDS
        self._block = block
        self._known_loci: Loci | None = None
        self._printed: Lines | None = None
        """The selected rows in stored terms, once they have been printed."""
        self._select(task)

    def __len__(self) -> int:
        return self.stored.description.rows if self.rows is None else len(self.rows)

    @property
    def marks(self) -> "Marks":
        """Those of the selected rows. Only a dual archive has any."""
        return self.stored.marks if self.rows is None else self.stored.marks.take(self.rows)

    def narrowed(self, rows: "array[int] | None", query: Query) -> "SelectedPart":
        """Some rows of the same part, as a query of the same rendition prints them."""
        part = SelectedPart.__new__(SelectedPart)
        vars(part).update(vars(self), rows=rows, query=query, _known_loci=None, _printed=None)
        return part

    def lines(self, allocate: Callable[[int], Buffer] = Buffer) -> Lines:
        """The rows as `cat` prints them."""
        query, is_dual = self.query, self.decoding.is_dual
        if query.counted_samples is not None and self.kind != MALFORMED:
            return self._recounted()
        self._printed = self.stored.lines(
            query.samples, query.genotypes_only, self.rows, query.info_tags, Buffer if is_dual else allocate
        )
        lines = self.with_line_numbers(self._printed)
        return self._render(lines, query.view, allocate) if is_dual else lines

    def stored_sites(self, info_tags: Collection[bytes] | None = None) -> Lines:
        """The first eight columns in stored terms, with the values of those INFO tags, or of all."""
        return self.stored.lines([], False, self.rows, info_tags)

    def loci(self) -> Loci:
        """Where the rows lie in the rendition. The marks tell, so no line is rendered."""
        known = self.stored.known_loci if self.rows is None else {}
        if self._known_loci is None:
            self._known_loci = known.get(self.is_cross_rendered)
        if self._known_loci is None:
            samples = None if self.stored.description.ends_need_samples else ()
            self._known_loci = self._moved(self.stored.lines(samples, False, self.rows, END_TAGS), True)
            known[self.is_cross_rendered] = self._known_loci
        return self._known_loci

    def values(self, field: "FieldType") -> "MaskedArray[Any, Any]":
        """One field as `Selection.arrays` gives it, from its columns alone."""
        from gzdvcf.engine.queries.field_reader import read_fields

        samples = self.stored.table.samples if self.query.samples is None else len(self.query.samples)
        return read_fields([field], self).masked(field, samples)

    def with_line_numbers(self, lines: Lines) -> Lines:
        """The lines with their line numbers as IDs, if the archive was made to print them so."""
        prologue, description = self.decoding.prologue, self._block.description
        if not prologue.prints_line_numbers or description.origin == schema.RESTORED:
            return lines
        steps = array("q", chain.from_iterable(prologue.line_steps()))
        rows = self._block_rows()
        if description.source:
            rows = pick_rows(source_rows(self._block.roles), rows)
        return number_lines(lines, description.first_line, rows, steps)

    def keys(self, ranks: dict[bytes, int]) -> Buffer:
        """The rows' sort keys, from whatever has been worked out for them already."""
        loci = self._known_loci or self._moved(self._printed or self.stored_sites(()), False)
        contig_ranks = array("q", [ranks.get(name, LAST_RANK) for name in loci.names])
        return make_keys(loci, contig_ranks, self._block.description.first_ordinal, self._block_rows())

    def _recounted(self) -> Lines:
        from gzdvcf.vcf.recount import recount

        query = self.query._replace(counted_samples=None)
        if drops_samples := query.samples is not None and not query.samples:
            query = query._replace(samples=self.query.counted_samples, genotypes_only=True)
        are_held = self.kind == only_in(other_system(query.view.system))
        return recount(
            self.narrowed(self.rows, query).lines(), are_held=are_held, drops_samples=drops_samples
        )

    def _moved(self, lines: Lines, with_ends: bool) -> Loci:
        loci = scan_loci(lines, with_ends=with_ends)
        return self.marks.other_loci(lines, loci) if self.is_cross_rendered else loci

    def _block_rows(self) -> "array[int]":
        rows = block_rows(self._block, self.stored.description.kind)
        return rows if self.rows is None else pick_rows(rows, self.rows)

    def _select(self, task: Task) -> None:
        """Narrow `rows` to the query's: by region, by each filter, and by its head."""
        query = self.query
        if self.decoding.is_dual:
            drops_other_lines = self.kind == MALFORMED and query.filters_rows
        else:
            wants_records = query.records_only or query.filters_rows or query.head is not None
            drops_other_lines = wants_records and task.records != len(self)
        if drops_other_lines or query.regions is not None:
            flags = flag_records(self.loci())
            if regions := query.regions:
                intervals = [regions.on(to_text(name)) for name in self.loci().names]
                keep_regions(flags, self.loci(), intervals, by_pos=query.by_pos, exclude=regions.exclude)
            self._keep(rows_where(flags, 1))
        if task.shares > 1:
            self._keep(
                first_rows(len(self))[
                    len(self) * task.share // task.shares : len(self) * (task.share + 1) // task.shares
                ]
            )
        for row_filter in query.filters:
            if len(self):
                self._keep(rows_where(row_filter.test(self), 1))
        # Of rows that are sorted later, the first are not known yet.
        if query.head is not None and not (self.decoding.is_dual or query.sorts):
            self._keep(first_rows(min(query.head, len(self))))

    def _keep(self, places: "array[int]") -> None:
        """Narrow the selection to the rows at these places in it."""
        if len(places) < len(self):
            self.rows = places if self.rows is None else pick_rows(self.rows, places)
            self._known_loci = self._known_loci and self._known_loci.take(places)
            self._printed = None

    def _render(self, lines: Lines, view: View, allocate: Callable[[int], Buffer] = Buffer) -> Lines:
        from gzdvcf.dvcf.rendering.renderer import render

        return render(self.decoding.settings, lines, self.marks, view, allocate)


def text_of(part: SelectedPart) -> TextRows:
    """The job of `cat`: a part's lines, in memory that can leave a worker without a copy."""
    # The text of several parts is copied when they are merged, and that of some rows is small.
    is_result = part.is_alone and part.rows is None and part.query.samples is None
    return TextRows.of(part.lines(result_buffer if is_result else Buffer))


def work_on_parts(job: PartJob, task: Task) -> list[Any]:
    """The function's results for the parts that have selected rows: as they are, or as one sorted run."""
    query = job.query
    whole = query.samples is None and not (query.filters_rows or query.record_bytes) and MAIN in task.kinds
    with reading(job.decoding.name, task.address.place):
        return _work_on(StoredBlock(job.decoding, task.address, whole=whole), job, task)


def work_on_recent_parts(recent: "RecentBlocks", job: PartJob, task: Task) -> list[Any]:
    """The same in the archive's own process, which keeps the block for later queries."""
    with reading(job.decoding.name, task.address.place), recent.borrow(task.address) as block:
        return _work_on(block, job, task)


def _work_on(block: StoredBlock, job: PartJob, task: Task) -> list[Any]:
    parts = filter(len, (SelectedPart(block, task, kind, job.query) for kind in task.kinds))
    if job.ranks is None:
        return [job.function(part) for part in parts]
    # The rows come first, since the keys can use the lines that they leave at hand.
    runs = [Run(rows=job.function(part), keys=part.keys(job.ranks)) for part in parts]
    return [sort_runs(runs)] if runs else []
