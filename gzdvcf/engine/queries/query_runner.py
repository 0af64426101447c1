"""The parent's share of a query: the header, and the selected rows in the order of their rendition."""

from collections.abc import Callable, Collection, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, TypeVar

from gzdvcf.buffers.text_rows import TextRows
from gzdvcf.buffers.utf8 import to_text
from gzdvcf.container.archive_reader import reading
from gzdvcf.container.row_kinds import MALFORMED, System, only_in, other_system
from gzdvcf.container.schema import DUAL_KINDS
from gzdvcf.engine.progress import Progress
from gzdvcf.engine.queries.query import Query
from gzdvcf.engine.queries.selected_part import (
    PartJob,
    SelectedPart,
    text_of,
    work_on_parts,
    work_on_recent_parts,
)
from gzdvcf.engine.queries.task_plan import Task, plan_tasks
from gzdvcf.engine.reading.original_text import original_text
from gzdvcf.engine.reading.session import Session
from gzdvcf.engine.sorting.runs import RowsT
from gzdvcf.errors import warn

if TYPE_CHECKING:
    from gzdvcf.columns.typed.field_rows import FieldRows
    from gzdvcf.columns.typed.field_type import FieldType
    from gzdvcf.columns.typed.field_widths import FieldWidths
    from gzdvcf.vcf.header import Header
    from gzdvcf.vcf.output import HeaderForm, VcfOutput

Result = TypeVar("Result")

_MOST_TASKS_HERE = 3
_MOST_LIGHT_RECORDS_HERE = 100_000
_COUNT_LINES = {
    "AC": b'##INFO=<ID=AC,Number=A,Type=Integer,Description="Calls of each ALT in the genotypes">\n',
    "AN": b'##INFO=<ID=AN,Number=1,Type=Integer,Description="Called alleles in the genotypes">\n',
}


class QueryRunner:
    """Runs one query, any number of times. A plain archive has one rendition, in the order of the input."""

    def __init__(self, session: Session, query: Query) -> None:
        self.session = session
        self.query = query
        self._is_dual = session.decoding.is_dual
        self._kinds = (*DUAL_KINDS, only_in(query.view.system))
        self._other_system = other_system(query.view.system)
        self._held_kinds = (only_in(self._other_system), MALFORMED)
        self.unplaced = session.index.records_in(*self._held_kinds)
        self._holds_records = self._is_dual and not query.view.single_coord and query.regions is None

    @cached_property
    def samples(self) -> Sequence[str]:
        samples = self.session.header.samples
        return samples if self.query.samples is None else [samples[column] for column in self.query.samples]

    @cached_property
    def header(self) -> "Header":
        """The header without its held records, which belong just before its last line."""
        session = self.session
        samples = None if self.query.samples is None else self.samples
        if self._is_dual:
            header = self._rendition_header(samples)
        else:
            header = session.header if samples is None else session.header.with_samples(samples)
        if self.query.counted_samples is None:
            return header
        lacking = [line for tag, line in _COUNT_LINES.items() if not header.declaration("INFO", tag)]
        return header.with_more_lines(b"".join(lacking))

    def _rendition_header(self, samples: Sequence[str] | None) -> "Header":
        from gzdvcf.dvcf.header.rendition_header import rendition_header

        session = self.session
        contigs = [[to_text(name) for name in ranks] for ranks in session.contig_ranks]
        settings, statistics, held = session.settings, session.statistics, self._count_held()
        with reading(session.name, "the header"):
            return rendition_header(settings, statistics, self.query.view, contigs, held, samples)

    def text(
        self, *, header: bool, records: bool, form: "HeaderForm" = "as given"
    ) -> Iterator[bytes | memoryview]:
        """What `cat` prints."""
        prologue = self.session.reader.prologue
        changes_header = self.query.samples is not None or self.query.counted_samples is not None
        keeps_header = not (self._is_dual or changes_header) and form == "as given"
        keeps_records = not prologue.prints_line_numbers and self.query.selects_everything
        if header and records and keeps_header and keeps_records:
            yield from original_text(self.session)
            return
        if header and keeps_header:
            yield prologue.header
        elif header:
            whole = self.header_in(form)
            yield bytes(whole).removesuffix(whole.column_line)
            yield from (rows.text for rows in self.held_rows())
            yield whole.column_line
        if records:
            yield from (rows.text for rows in self.rows(text_of))

    def write(self, file: "VcfOutput", text: Iterable[bytes | memoryview]) -> None:
        """Write some text of these records, with a warning if the output cannot hold their values."""
        file.write(text, self.session.workers.map, self.session.workers.threads)
        if file.header_form == "for BCF":
            from gzdvcf.engine.queries.bcf_header import warn_of_bcf_losses

            warn_of_bcf_losses(file.name, self.header, self.field_widths, bool(self.samples))

    def held_rows(self) -> Iterator[TextRows]:
        """The records of the other coordinate system, sorted in it, and then the malformed lines."""
        if self._holds_records:
            query = self.query._replace(head=None)
            yield from self.sorted_rows(text_of, [only_in(self._other_system)], self._other_system, query)
            yield from self._map(text_of, [MALFORMED], self._other_system, query)

    def rows(self, function: Callable[[SelectedPart], RowsT]) -> Iterator[RowsT]:
        """What `function` makes of each part, in a worker, with the rows put in the rendition's order.

        `function` must pickle, and must give one row for each selected row of its part.
        """
        query, wanted = self.query, self.query.head
        if wanted == 0:
            return
        if self._is_dual or query.sorts:
            batches = self.sorted_rows(function, self._kinds, query.view.system, query)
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
        """What `function` makes of each part, in no order: by default, of those that print as records.

        It takes no notice of the query's `head`.
        """
        return self._map(function, kinds or self._kinds, self.query.view.system, self.query)

    def field_rows(self, fields: Sequence["FieldType"]) -> Generator["FieldRows", None, None]:
        """Some fields of the records as typed values, in the rendition's order."""
        from gzdvcf.engine.queries.field_reader import read_fields

        records = QueryRunner(self.session, self.query._replace(records_only=True))
        warned: set[bytes] = set()
        for rows in records.rows(partial(read_fields, fields)):
            for field in map(to_text, sorted(rows.misfits - warned)):
                warn(
                    f"{self.session.name}: {field} has values that its type cannot hold, which become missing"
                )
            warned |= rows.misfits
            yield rows

    def count(self) -> int:
        """The number of selected records, from the index unless a filter must see them."""
        query = self.query
        count = (
            sum(self.map_parts(len)) if query.filters_rows else self.session.index.records_in(*self._kinds)
        )
        return count if query.head is None else min(count, query.head)

    def sorted_rows(
        self, function: Callable[[SelectedPart], RowsT], kinds: Collection[int], system: System, query: Query
    ) -> Generator[RowsT, None, None]:
        """As `rows`, for any kinds of part, sorted in any system."""
        from gzdvcf.engine.sorting.merge import BEYOND_ALL, merge_runs

        tasks = self._plan(kinds, system, query, sort=True)
        job = PartJob(self.session.decoding, query, function, self.session.contig_ranks[system])
        limits = [*(task.least_key for task in tasks[1:]), BEYOND_ALL]
        with closing(self._run(job, tasks)) as results:
            arrivals = (
                (runs[0] if runs else None, limit) for runs, limit in zip(results, limits, strict=False)
            )
            workers = self.session.workers
            yield from merge_runs(arrivals, workers.sort_bytes, workers.secrecy.is_on)

    def header_in(self, form: "HeaderForm") -> "Header":
        """The header, changed as far as htslib needs for that form of output."""
        if form == "as given":
            return self.header
        from gzdvcf.engine.queries.bcf_header import header_for_bcf
        from gzdvcf.vcf.bcf import header_for_htslib

        if form == "to index":
            return header_for_htslib(self.header)
        # BCF needs every name declared. The index has them all, unless there are too many for it.
        widths = self.field_widths
        names = set().union(*self.map_parts(_names_of)) if widths.is_full else widths
        fields = [*self.session.index.field_bytes, *sorted(names)]
        contigs = self.session.contig_ranks[self.query.view.system]
        return header_for_bcf(self.header, map(to_text, contigs), fields, widths)

    @cached_property
    def field_widths(self) -> "FieldWidths":
        """What the fields of this rendition hold, in any of the archive's records."""
        from gzdvcf.engine.queries.type_inference import FieldTypes

        widths = self.session.field_widths
        return widths if widths.is_full else FieldTypes(self).field_widths

    def _count_held(self) -> int:
        if not self._holds_records:
            return 0
        if self.query.filters_rows:
            return sum(self._map(len, self._held_kinds, self._other_system, self.query))
        return self.unplaced

    def _map(
        self, function: Callable[[SelectedPart], Result], kinds: Collection[int], system: System, query: Query
    ) -> Generator[Result, None, None]:
        job = PartJob(self.session.decoding, query, function, None)
        for results in self._run(job, self._plan(kinds, system, query, sort=False)):
            yield from results

    def _plan(self, kinds: Collection[int], system: System, query: Query, *, sort: bool) -> list[Task]:
        ranks = {} if query.regions is None else self.session.contig_ranks[system]
        tasks = plan_tasks(self.session.reader, kinds, system, ranks, query.regions, sort=sort)
        return [share for task in tasks for share in task.cut(query.record_bytes)]

    def _run(self, job: PartJob, tasks: list[Task]) -> Generator[list[Any], None, None]:
        session, query = self.session, job.query
        total, is_at_hand = sum(task.records for task in tasks), not session.reader.storage.slow_to_seek
        needs_first_task_alone = (
            tasks and query.head is not None and query.head <= tasks[0].records and not query.filters_rows
        )
        # Workers would decode far more than is wanted, or take longer to start than the work lasts.
        if query.regions is not None and len(tasks) <= _MOST_TASKS_HERE:
            results = session.workers.map_here(
                partial(work_on_recent_parts, session.recent_blocks), job, tasks
            )
        elif needs_first_task_alone or (query.is_light and is_at_hand and total <= _MOST_LIGHT_RECORDS_HERE):
            results = session.workers.map_here(work_on_parts, job, tasks)
        else:
            results = session.workers.map(work_on_parts, job, tasks)
        with closing(results), Progress(session.progress, session.name, total, " records") as bar:
            for task, result in zip(tasks, results, strict=True):
                yield result
                bar.advance(task.records)


def _names_of(part: SelectedPart) -> set[bytes]:
    """The filters and the INFO tags of a part's records."""
    return {
        column + name.partition(b"=")[0]
        for line in part.stored_sites(())
        for column, cell in zip((b"FILTER/", b"INFO/"), line.rstrip(b"\r\n").split(b"\t")[6:8], strict=False)
        for name in cell.split(b";")
    }
