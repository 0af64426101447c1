"""What the lift did to each tag, and the notes that the summary of `compress` gives."""

from collections import Counter
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from gzdvcf.container import schema
from gzdvcf.dvcf.advice import advice, unchecked_warning
from gzdvcf.dvcf.fields.tag_report import TagEvent
from gzdvcf.dvcf.statuses import named_counts
from gzdvcf.engine.reading.session import Session
from gzdvcf.export.report.markup import clipped, tag
from gzdvcf.export.report.tables import table
from gzdvcf.phrasing import spell_count

_MOST_TAGS = 1000
_NOTE_LETTERS = 5000
_HEADS = (
    "Tag",
    "Authority",
    "On any move",
    "On a switch",
    "On other changes of alleles",
    "On the reverse strand",
)


def tag_sections(session: Session) -> Iterator[Element]:
    """The notes, if there are any, and the table of tags."""
    if notes := list(_notes(session)):
        yield tag("section", tag("h2", "Notes on the lift"), *notes)
    rows = []
    for key, report in list(session.tags.items())[:_MOST_TAGS]:
        failed = (
            f"not convertible on {spell_count(report.unconverted, 'record')}" if report.unconverted else ""
        )
        name = tag("td", tag("b", clipped(key)), tag("div.note", failed))
        rows.append(tag("tr", name, tag("td", report.authority), *map(_cell, report.events.values())))
    if rows:
        more = len(session.tags) - len(rows)
        rest = [tag("p.note", f"`gzdvcf info --tags` lists {more:,} more.")] if more else []
        heads = [tag("th", head) for head in _HEADS]
        yield tag("section", tag("h2", "What became of each tag"), table("tags", heads, rows), *rest)


def _notes(session: Session) -> Iterator[Element]:
    index, statistics = session.index, session.statistics
    for warning in filter(None, [unchecked_warning(session.tags), session.outdated_tags]):
        yield tag("p.caution", clipped(f"{warning[0].upper()}{warning[1:]}.", _NOTE_LETTERS))
    restored = [block for block in index.blocks if block.origin == schema.RESTORED]
    if count := sum(part.records for block in restored for part in block.parts):
        yield tag("p", f"Restored {spell_count(count, 'header-held record')}.")
    statistics.statuses = Counter(named_counts(index.dual_records, index.reasons))
    yield from (
        tag("p", clipped(sentence, _NOTE_LETTERS))
        for sentence in advice(statistics, session.tags, session.settings)
    )


def _cell(event: TagEvent) -> Element:
    records = "" if event.records is None else spell_count(event.records, "record")
    return tag("td", clipped(str(event)), tag("div.note", records))
