"""The parent's share of a query: the header, and the selected rows in the order of their rendition."""

from collections.abc import Callable, Collection, Generator, Iterator, Sequence
from contextlib import closing
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from gzdvcf.buffers.text_rows import TextRows
from gzdvcf.buffers.utf8 import to_text
from gzdvcf.container import schema
from gzdvcf.container.archive_reader import reading
from gzdvcf.engine.executors.interface import SerialExecutor
from gzdvcf.engine.progress import Progress
from gzdvcf.engine.queries.query import LUFT, PRIMARY, Query, Task, plan_tasks
from gzdvcf.engine.queries.row_scans import distinct_filters
from gzdvcf.engine.queries.selected_part import DUAL_KINDS, Job, SelectedPart, text_of, work_on_parts
from gzdvcf.engine.reading.original_text import original_text
from gzdvcf.engine.reading.session import Session
from gzdvcf.engine.sorting.runs import RowsT

if TYPE_CHECKING:
    from gzdvcf.vcf.header import Header

Result = TypeVar("Result")
HeaderForm = Literal["as given", "to index", "for BCF"]
"""htslib takes no byte-order mark or blank line, so the last two go without."""
SINGLE_KINDS = {PRIMARY: schema.PRIMARY_ONLY, LUFT: schema.LUFT_ONLY}


class QueryRunner:
    """A plain archive has one rendition, which keeps the order of the input."""

    def __init__(self, session: Session, query: Query) -> None:
        self.session = session
        self.query = query
        self._is_dual = session.decoding.is_dual
        self._kinds = (*DUAL_KINDS, SINGLE_KINDS[query.system])
        self._other_system = LUFT if query.system == PRIMARY else PRIMARY
        self._held_kinds = (SINGLE_KINDS[self._other_system], schema.MALFORMED)
        self.unplaced = session.index.records_in(*self._held_kinds)
        self._holds_records = self._is_dual and not query.view.single_coord and query.regions is None

    @cached_property
    def samples(self) -> Sequence[str]:
        samples = self.session.header.samples
        return samples if self.query.samples is None else [samples[column] for column in self.query.samples]

    @cached_property
    def header(self) -> "Header":
        """Without the header-held records, which belong just before its last line."""
        session = self.session
        samples = None if self.query.samples is None else self.samples
        if not self._is_dual:
            return session.header if samples is None else session.header.with_samples(samples)
        from gzdvcf.dvcf.header.rendition_header import rendition_header

        primary, luft = ([to_text(name) for name in ranks] for ranks in session.contig_ranks)
        settings, statistics, held = session.settings, session.statistics, self._count_held()
        with reading(session.name, "the header"):
            return rendition_header(
                settings,
                statistics,
                self.query.view,
                contigs={"primary": primary, "luft": luft},
                held=held,
                samples=samples,
            )

    def text(
        self, *, header: bool, records: bool, form: HeaderForm = "as given"
    ) -> Iterator[bytes | memoryview]:
        """What `cat` prints."""
        prologue = self.session.reader.prologue
        keeps_header = not self._is_dual and form == "as given" and self.query.samples is None
        keeps_records = not prologue.prints_line_numbers and self.query.selects_everything
        if header and records and keeps_header and keeps_records:
            yield from original_text(self.session)
            return
        if header and keeps_header:
            yield prologue.header
        elif header:
            whole = self._header_in(form)
            yield bytes(whole).removesuffix(whole.column_line)
            yield from (rows.text for rows in self.held_rows())
            yield whole.column_line
        if records:
            yield from (rows.text for rows in self.rows(text_of))

    def held_rows(self) -> Iterator[TextRows]:
        """The records of the other coordinate system, sorted in it, and then the malformed lines."""
        if self._holds_records:
            query = self.query._replace(head=None)
            yield from self.sorted_rows(
                text_of, [SINGLE_KINDS[self._other_system]], self._other_system, query
            )
            yield from self._map(text_of, [schema.MALFORMED], self._other_system, query)

    def rows(self, function: Callable[[SelectedPart], RowsT]) -> Iterator[RowsT]:
        """What `function` makes of each part, in a worker, with the rows put in the rendition's order.

        `function` must pickle, and must give one row for each selected row of its part.
        """
        query, wanted = self.query, self.query.head
        if wanted == 0:
            return
        if self._is_dual:
            batches = self.sorted_rows(function, self._kinds, query.system, query)
        else:
            batches = self.map_parts(function)
        with closing(batches):
            for rows in batches:
                if wanted is not None and (wanted := wanted - len(rows)) <= 0:
                    yield rows.slice(0, len(rows) + wanted)
                    return
                yield rows

    def map_parts(
        self, function: Callable[[SelectedPart], Result], kinds: Collection[int] | None = None
    ) -> Generator[Result, None, None]:
        """For results that need no order, by default from the parts that the rendition prints as records.

        It takes no notice of the query's `head`.
        """
        return self._map(function, kinds or self._kinds, self.query.system, self.query)

    def count(self) -> int:
        query = self.query
        count = (
            sum(self.map_parts(len)) if query.filters_rows else self.session.index.records_in(*self._kinds)
        )
        return count if query.head is None else min(count, query.head)

    def sorted_rows(
        self, function: Callable[[SelectedPart], RowsT], kinds: Collection[int], system: int, query: Query
    ) -> Generator[RowsT, None, None]:
        from gzdvcf.engine.sorting.merge import BEYOND_ALL, merge_runs

        tasks = self._plan(kinds, system, query, sort=True)
        job = Job(self.session.decoding, query, function, self.session.contig_ranks[system])
        limits = [*(task.least_key for task in tasks[1:]), BEYOND_ALL]
        with closing(self._run(job, tasks)) as results:
            arrivals = (
                (runs[0] if runs else None, limit) for runs, limit in zip(results, limits, strict=False)
            )
            yield from merge_runs(arrivals, self.session.workers.sort_bytes)

    def _header_in(self, form: HeaderForm) -> "Header":
        if form == "as given":
            return self.header
        from gzdvcf.vcf.bcf import header_for_bcf, header_for_htslib

        if form == "to index":
            return header_for_htslib(self.header)
        # BCF needs every name declared. The index knows them all but the filters.
        filters = sorted(set[bytes]().union(*self.map_parts(_filters_of)))
        fields = [*self.session.index.field_bytes, *(b"FILTER/" + name for name in filters)]
        contigs = self.session.contig_ranks[self.query.system]
        return header_for_bcf(self.header, map(to_text, contigs), map(to_text, fields))

    def _count_held(self) -> int:
        if not self._holds_records:
            return 0
        if self.query.filters_rows:
            return sum(self._map(len, self._held_kinds, self._other_system, self.query))
        return self.unplaced

    def _map(
        self, function: Callable[[SelectedPart], Result], kinds: Collection[int], system: int, query: Query
    ) -> Generator[Result, None, None]:
        job = Job(self.session.decoding, query, function, None)
        for results in self._run(job, self._plan(kinds, system, query, sort=False)):
            yield from results

    def _plan(self, kinds: Collection[int], system: int, query: Query, *, sort: bool) -> list[Task]:
        ranks = {} if query.regions is None else self.session.contig_ranks[system]
        return plan_tasks(self.session.reader, kinds, system, ranks, query.regions, sort=sort)

    def _run(self, job: Job, tasks: list[Task]) -> Generator[list[Any], None, None]:
        session, head = self.session, job.query.head
        # Workers would decode far more than is wanted, and take longer to start than the work lasts.
        is_glance = tasks and head is not None and head <= tasks[0].records and not job.query.filters_rows
        results = (SerialExecutor() if is_glance else session.workers).map(work_on_parts, job, tasks)
        total = sum(task.records for task in tasks)
        with closing(results), Progress(session.progress, session.name, total, " records") as bar:
            for task, result in zip(tasks, results, strict=True):
                yield result
                bar.advance(task.records)


def _filters_of(part: SelectedPart) -> set[bytes]:
    return {name for cell in distinct_filters(part.site_lines()) for name in cell.split(b";")}
