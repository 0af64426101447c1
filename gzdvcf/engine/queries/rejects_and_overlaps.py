"""The records that a lift treated badly: those left in one coordinate system, and those that collide."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.text_rows import TextRows
from gzdvcf.buffers.utf8 import to_text
from gzdvcf.container.row_kinds import System, only_in
from gzdvcf.container.schema import DUAL_KINDS
from gzdvcf.dvcf.constants import View
from gzdvcf.engine.queries.query import Query
from gzdvcf.engine.queries.query_runner import QueryRunner
from gzdvcf.engine.queries.selected_part import SelectedPart, text_of
from gzdvcf.engine.reading.session import Session


class Site(NamedTuple):
    """The first five columns of a record."""

    chrom: str
    pos: int
    id: str
    ref: str
    alt: str


def list_rejects(session: Session) -> Iterator[tuple[System, str, Site]]:
    """Each single-coordinate record's system, its reason, and its site in that system."""
    for system in System:
        query = Query(View(system, show_dvcf=True), samples=[])
        runner = QueryRunner(session, query)
        for rows in runner.sorted_rows(text_of, [only_in(system)], system, query):
            for line in Lines(rows.text):
                _, reason, site = line.split(b"\t", 2)
                yield system, to_text(reason), _parse_site(site)


def list_overlaps(session: Session) -> Iterator[tuple[str, int, list[Site]]]:
    """Each Luft contig and position that records from several Primary positions land on, and their sites."""
    query = Query(View(System.LUFT), samples=[])
    batches = QueryRunner(session, query).sorted_rows(_both_places, DUAL_KINDS, System.LUFT, query)
    cells = (line.split(b"\t", 2) for rows in batches for line in Lines(rows.text))
    for (contig, pos), group in groupby(cells, key=lambda cells: cells[:2]):
        if len(landed := list(group)) > 1:
            sites = [_parse_site(site) for _, _, site in landed]
            if len({(site.chrom, site.pos) for site in sites}) > 1:
                yield to_text(contig), int(pos), sites


def _both_places(part: SelectedPart) -> TextRows:
    """Each Primary site, behind its Luft contig and position."""
    sites = part.with_line_numbers(part.stored_sites(()))
    places = (b"%b\t%d\t" % (locus or (b".", 0))[:2] for locus in part.loci())
    return TextRows.of(Lines(b"".join(place + site for place, site in zip(places, sites, strict=True))))


def _parse_site(line: bytes) -> Site:
    chrom, pos, identifier, ref, alt, _ = to_text(line).split("\t", len(Site._fields))
    return Site(chrom, int(pos), identifier, ref, alt)
