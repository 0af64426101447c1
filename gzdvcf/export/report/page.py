"""Gathers the figures and puts the page together."""

import os
from collections.abc import Iterator
from importlib.resources import files
from itertools import islice
from xml.etree.ElementTree import Element, tostring

from gzdvcf.container import schema
from gzdvcf.dvcf.constants import View
from gzdvcf.dvcf.statuses import DUAL_STATUSES, named_counts
from gzdvcf.engine.queries.query import Query
from gzdvcf.engine.queries.query_runner import QueryRunner
from gzdvcf.engine.reading.session import Session
from gzdvcf.export.report.axis import Axis
from gzdvcf.export.report.bin_counts import tally
from gzdvcf.export.report.dot_plot import dot_plot
from gzdvcf.export.report.extents import survey
from gzdvcf.export.report.markup import tag
from gzdvcf.export.report.overview import facts, lift_figures, size_figure
from gzdvcf.export.report.tables import MOST_STATUSES, byte_section, status_section
from gzdvcf.export.report.tag_table import tag_sections
from gzdvcf.export.report.tracks import track_section
from gzdvcf.phrasing import largest_first
from gzdvcf.version import __version__

# A second guard: even markup that slipped through could run nothing and fetch nothing.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


def report_page(session: Session) -> bytes:
    """The whole report on an archive, as HTML."""
    name = os.path.basename(session.name)
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", f"{name}: gzdvcf report"),
        # Without an icon of its own, a page that is served makes the browser ask for one.
        tag("link", rel="icon", href="data:,"),
        tag("style", *files("gzdvcf.export.report").joinpath("style.css").read_text().splitlines()),
    )
    body = tag("body", tag("h1", name), *_sections(session), tag("footer", f"Made by gzdvcf {__version__}"))
    page = tostring(tag("html", head, body, lang="en"), "unicode", method="html")
    return f"<!DOCTYPE html>\n{page}\n".encode()


def _sections(session: Session) -> Iterator[Element]:
    """Make both passes over the records, and yield the sections of the page in order."""
    index, is_dual, archive_bytes = session.index, session.decoding.is_dual, session.reader.storage.size
    records = index.records_in(*schema.RECORD_KINDS)
    statuses = named_counts(index.dual_records, index.reasons)
    lifted = {status: count for status, count in statuses.items() if status in DUAL_STATUSES}
    rejected = {status: count for status, count in statuses.items() if status not in DUAL_STATUSES}

    runner = QueryRunner(session, Query(View()))
    found = survey(runner, [*lifted, *islice(rejected, MOST_STATUSES)])
    primary, luft = (
        Axis(extents, dict(zip(table.names, table.records, strict=True)))
        for extents, table in ((found.primary, index.contigs[0]), (found.luft, index.contigs[-1]))
    )
    counts = tally(runner, primary, luft)

    figures = [*lift_figures(index, counts)] if is_dual else []
    top = [tag("div", *figures, size_figure(index.text_bytes, archive_bytes), facts(runner))]
    if luft.stretches:
        top.append(tag("figure", dot_plot(primary, luft, counts.plot)))
    yield tag("section.top", *top)
    if lifted:
        yield status_section(lifted, found.examples, records, lifted=True)
    if rejected:
        yield status_section(rejected, found.examples, records, lifted=False)
    if is_dual:
        yield from tag_sections(session)
    tracks = [track_section(primary, counts.along, is_dual)] if primary.stretches else []
    sizes = byte_section(largest_first(index.field_bytes), archive_bytes, records)
    yield from [*tracks, sizes] if is_dual else [sizes, *tracks]
