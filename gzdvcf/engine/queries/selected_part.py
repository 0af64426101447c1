"""A worker's share of a query: it chooses the rows of some parts, and hands each part to a function."""

from array import array
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.row_indices import pick_rows, rows_where
from gzdvcf.buffers.text_rows import TextRows
from gzdvcf.buffers.utf8 import to_text
from gzdvcf.container import schema
from gzdvcf.container.archive_reader import reading
from gzdvcf.dvcf.constants import View
from gzdvcf.engine.executors.result_allocator import result_buffer
from gzdvcf.engine.queries.line_numbers import number_lines
from gzdvcf.engine.queries.query import LUFT, Query, Task
from gzdvcf.engine.queries.row_scans import flag_records, keep_regions, keep_variants
from gzdvcf.engine.reading.stored_block import Decoding, StoredBlock, block_rows
from gzdvcf.engine.sorting.runs import Run, sort_runs
from gzdvcf.engine.sorting.sort_keys import LAST_RANK, make_keys
from gzdvcf.vcf.loci import Loci, scan_loci

if TYPE_CHECKING:
    from gzdvcf.dvcf.marks import Marks

DUAL_KINDS = (schema.MAIN, schema.STRAYS)
END_TAGS = (b"END", b"SVLEN")
"""The INFO tags that can decide where a record ends."""


class Job(NamedTuple):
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
        self.stored, candidates = block.find(kind)
        """Its `table` has all the part's rows, in stored terms."""
        self.is_cross_rendered = query.system == LUFT and kind in DUAL_KINDS
        self._block = block
        self._lines_at_hand: Lines | None = None
        """The selected rows in stored terms, once they have been printed."""
        has_other_lines = not self.decoding.is_dual and task.records != block.description.rows
        self.rows = self._select_rows(candidates, query.records_only and has_other_lines)
        """Ascending, or None for all."""

    def __len__(self) -> int:
        return self.stored.description.rows if self.rows is None else len(self.rows)

    @cached_property
    def marks(self) -> "Marks":
        """Those of the selected rows. Only a dual archive has any."""
        return self.stored.marks if self.rows is None else self.stored.marks.take(self.rows)

    def lines(self, allocate: Callable[[int], Buffer] = Buffer) -> Lines:
        """As `cat` prints them."""
        query, is_dual = self.query, self.decoding.is_dual
        self._lines_at_hand = self.stored.lines(
            query.samples, query.genotypes_only, self.rows, query.info_tags, Buffer if is_dual else allocate
        )
        lines = self.with_line_numbers(self._lines_at_hand)
        return self._render(lines, self.marks, query.view, allocate) if is_dual else lines

    def narrowed(self, rows: "array[int]", query: Query) -> "SelectedPart":
        """Some rows of the same part, as a query of the same rendition prints them."""
        part = SelectedPart.__new__(SelectedPart)
        vars(part).update(vars(self), rows=rows, query=query, _lines_at_hand=None)
        vars(part).pop("marks", None)
        return part

    def loci(self) -> Loci:
        """In the rendition's coordinates, with no line rendered."""
        return self._moved(self.stored.lines(self.query.samples, False, self.rows, END_TAGS), with_ends=True)

    def site_lines(self) -> Lines:
        """The first eight columns, in stored terms."""
        return self.stored.lines([], False, self.rows)

    def with_line_numbers(self, lines: Lines) -> Lines:
        """If the archive was made to print them as IDs."""
        prologue, description = self.decoding.prologue, self._block.description
        if not prologue.prints_line_numbers or description.origin == schema.RESTORED:
            return lines
        steps = array("q", chain.from_iterable(prologue.line_steps()))
        return number_lines(lines, description.first_ordinal, self._block_rows(), steps)

    def keys(self, ranks: dict[bytes, int]) -> Buffer:
        loci = self._moved(
            self._lines_at_hand or self.stored.lines([], False, self.rows, ()), with_ends=False
        )
        contig_ranks = array("q", [ranks.get(name, LAST_RANK) for name in loci.names])
        return make_keys(loci, contig_ranks, self._block.description.first_ordinal, self._block_rows())

    def _moved(self, lines: Lines, *, with_ends: bool) -> Loci:
        loci = scan_loci(lines, with_ends=with_ends)
        return self.marks.other_loci(lines, loci) if self.is_cross_rendered else loci

    def _block_rows(self) -> "array[int]":
        rows = block_rows(self._block, self.stored.description.kind)
        return rows if self.rows is None else pick_rows(rows, self.rows)

    def _select_rows(self, candidates: "array[int] | None", drops_other_lines: bool) -> "array[int] | None":
        """From the site columns alone, unless they do not show where some record ends."""
        query = self.query
        # A rendition is sorted later, so its first rows are not known yet.
        head = None if self.decoding.is_dual else query.head
        if not query.filters_rows and head is None and not drops_other_lines:
            return candidates
        needs_samples = query.regions is not None and self.stored.description.ends_need_samples
        sites = self.stored.lines(
            None if needs_samples else [], info_tags=None if self.is_cross_rendered else END_TAGS
        )
        if self.is_cross_rendered:
            sites = self._render(sites, self.stored.marks, View("luft"))
        loci = scan_loci(sites)
        flags = flag_records(loci)
        if regions := query.regions:
            intervals = [regions.on(to_text(name)) for name in loci.names]
            keep_regions(flags, loci, intervals, by_pos=query.by_pos, exclude=regions.exclude)
        if query.variants:
            keep_variants(flags, sites, indels=query.variants == "indels")
        if candidates is not None:
            return array("i", filter(flags.__getitem__, candidates))
        rows = rows_where(flags, 1)[:head]
        return None if len(rows) == len(flags) else rows

    def _render(
        self, lines: Lines, marks: "Marks", view: View, allocate: Callable[[int], Buffer] = Buffer
    ) -> Lines:
        from gzdvcf.dvcf.rendering.renderer import render

        return render(self.decoding.settings, lines, marks, view, allocate)


def text_of(part: SelectedPart) -> TextRows:
    # The text of several parts is copied when they are merged, and that of some rows is small.
    is_result = part.is_alone and part.rows is None and part.query.samples is None
    return TextRows.of(part.lines(result_buffer if is_result else Buffer))


def work_on_parts(job: Job, task: Task) -> list[Any]:
    """The function's results for the parts that have selected rows: as they are, or as one sorted run."""
    with reading(job.decoding.name, task.address.place):
        if job.ranks is None:
            return [job.function(part) for part in _selected_parts(job, task)]
        # The rows come first, since the keys can use the lines that they leave at hand.
        runs = [
            Run(rows=job.function(part), keys=part.keys(job.ranks)) for part in _selected_parts(job, task)
        ]
        return [sort_runs(runs)] if runs else []


def _selected_parts(job: Job, task: Task) -> Iterator[SelectedPart]:
    query = job.query
    whole = query.samples is None and not query.filters_rows and schema.MAIN in task.kinds
    block = StoredBlock(job.decoding, task.address, whole=whole)
    for kind in task.kinds:
        if len(part := SelectedPart(block, task, kind, query)):
            yield part
