"""Puts a user's expressions and format strings to a query."""

from collections.abc import Iterator, Sequence
from functools import partial

from gzdvcf.buffers.text_rows import TextRows
from gzdvcf.buffers.utf8 import to_bytes
from gzdvcf.columns.typed.field_type import LINE, is_per_sample
from gzdvcf.engine.queries.query import Query
from gzdvcf.engine.queries.query_runner import QueryRunner
from gzdvcf.engine.queries.row_filters import Holds, make_kernels
from gzdvcf.engine.queries.selected_part import SelectedPart
from gzdvcf.engine.reading.session import Session
from gzdvcf.expressions.conditions import Exclusion
from gzdvcf.expressions.meaning import Meaning
from gzdvcf.expressions.plan import Plan
from gzdvcf.expressions.syntax import parse
from gzdvcf.expressions.vocabulary import Vocabulary
from gzdvcf.expressions.wording import Wording

_FEW_FIELDS = 8


class Expression:
    """The expression of -i, or of -e if it `excludes`. It is parsed at once, and read for each use."""

    def __init__(self, text: str, excludes: bool) -> None:
        self._wording, self._excludes = Wording("the expression", text), excludes
        self._tree = parse(self._wording)
        self.files: list[str] = []
        """Those that it has named, which no output may replace."""

    def of_records(self, session: Session, query: Query) -> Holds:
        """The filter as `bcftools view` has it, which sees every sample."""
        return Holds(self.plan(vocabulary_of(session, query._replace(samples=None)), by_sample=False))

    def plan(self, vocabulary: Vocabulary, *, by_sample: bool) -> Plan:
        meaning = Meaning(self._wording, vocabulary)
        plan = meaning.condition(self._tree).plan
        self.files = meaning.files
        return Plan(Exclusion, plan, by_sample) if self._excludes else plan


def vocabulary_of(session: Session, query: Query) -> Vocabulary:
    """The names that the rendition has, for the query's samples."""
    whole = QueryRunner(session, Query(query.view))
    return Vocabulary(whole.header, query.samples, lambda: whole.field_widths)


class TableText:
    """The text that a format string makes of a query's records, as `bcftools query` has it.

    An expression sees only the chosen samples, and brackets print those that pass it.
    """

    def __init__(self, session: Session, query: Query, expression: Expression | None, text: str) -> None:
        from gzdvcf.expressions.template import Template

        vocabulary = vocabulary_of(session, query)
        self._template = Template(text, vocabulary)
        self.files = self._template.files
        self._passing = (
            expression.plan(vocabulary, by_sample=self._template.is_of_samples) if expression else None
        )
        filters = [*query.filters, *([Holds(self._passing, query.samples)] if self._passing else [])]
        query = query._replace(filters=filters, records_only=True, record_bytes=self._template.record_bytes)
        self._plans = self._template.plans(self._passing)
        fields = {field for plan in (*self._plans, *filter(None, [self._passing])) for field in plan.fields()}
        is_light = len(fields) <= _FEW_FIELDS and LINE not in fields and not any(map(is_per_sample, fields))
        self._runner = QueryRunner(session, query._replace(is_light=is_light))

    def headings(self, *, is_numbered: bool) -> bytes:
        leaves_samples_out = self._passing is not None and any(map(is_per_sample, self._passing.fields()))
        return to_bytes(
            self._template.headings(is_numbered=is_numbered, names_samples=not leaves_samples_out)
        )

    def records(self) -> Iterator[memoryview]:
        return (rows.text for rows in self._runner.rows(partial(_print, self._plans)))


def _print(plans: Sequence[Plan], part: SelectedPart) -> TextRows:
    from gzdvcf.expressions.pieces import print_rows

    return TextRows.of(print_rows(make_kernels(plans, part, part.query.samples), len(part)))
