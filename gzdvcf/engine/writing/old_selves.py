"""Gives a rendition's records back the DVCF tags that a tool stripped, from their earlier archives."""

import re
from array import array
from collections.abc import Iterator, Sequence

from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.utf8 import to_text
from gzdvcf.container.archive_reader import ArchiveReader
from gzdvcf.container.row_kinds import System
from gzdvcf.dvcf.constants import TAGS, View
from gzdvcf.engine.budget import Workers
from gzdvcf.engine.queries.query import Query
from gzdvcf.engine.queries.query_runner import QueryRunner
from gzdvcf.engine.queries.selected_part import text_of
from gzdvcf.engine.reading.session import Session
from gzdvcf.vcf.loci import scan_loci
from gzdvcf.vcf.regions import Regions

Place = tuple[bytes, int, bytes, bytes]
"""CHROM, POS, REF and ALT."""

_ID, _REF, _ALT, _INFO = 2, 3, 4, 7


class OldSelves:
    """Looks records up in some archives. It travels to the workers, which read what their blocks need."""

    def __init__(self, archives: Sequence[Session], system: System) -> None:
        self._readers: list[ArchiveReader] = [archive.reader for archive in archives]
        self._view = View(system)
        self._is_tagged = _any_item([TAGS[system].link, TAGS[system].rejection]).search
        self._dvcf_items = _any_item(self._view.added_tags)

    def retag(self, lines: Lines) -> tuple[Lines, int]:
        """The lines with the tags of each record that has exactly one old self, and how many have."""
        texts, wanted = list(lines), dict[Place, list[int]]()
        for row, locus in enumerate(scan_loci(lines, with_ends=False)):
            if locus and not self._is_tagged((cells := texts[row].split(b"\t", _INFO + 1))[_INFO]):
                wanted.setdefault((*locus[:2], cells[_REF].upper(), cells[_ALT].upper()), []).append(row)
        found: dict[Place, set[tuple[bytes, bytes]]] = {}
        for cells in self._old_records(wanted):
            if (place := (cells[0], int(cells[1]), cells[_REF].upper(), cells[_ALT].upper())) in wanted:
                found.setdefault(place, set()).add(
                    (cells[_ID], b";".join(self._dvcf_items.findall(cells[_INFO])))
                )
        paired = 0
        for place, selves in found.items():
            for row in wanted[place]:
                cells = texts[row].rstrip(b"\r\n").split(b"\t", _INFO + 1)
                # Records from two places in the other system may have landed on one site.
                same_id = {items for name, items in selves if name == cells[_ID]}
                if len(choices := same_id or {items for _, items in selves}) == 1:
                    own = self._dvcf_items.sub(b"", cells[_INFO]).split(b";")
                    cells[_INFO] = b";".join([*(item for item in own if item.strip(b". ")), *choices])
                    texts[row] = b"\t".join(cells) + b"\n"
                    paired += 1
        return Lines(b"".join(texts)), paired

    def _old_records(self, wanted: dict[Place, list[int]]) -> Iterator[list[bytes]]:
        """The site columns of the archives' records at those positions."""
        positions: dict[str, set[int]] = {}
        for contig, pos, _, _ in wanted:
            positions.setdefault(to_text(contig), set()).add(pos)
        intervals = {contig: (array("q", sorted(own)),) * 2 for contig, own in positions.items()}
        query = Query(self._view, Regions(intervals, False, []), by_pos=True, samples=[])
        with Workers(1, None, None) as workers:
            for reader in self._readers if wanted else ():
                for rows in QueryRunner(Session(reader.name, reader, workers, False), query).map_parts(
                    text_of
                ):
                    yield from (line[:-1].split(b"\t") for line in Lines(rows.text))


def _any_item(tags: Sequence[str]) -> re.Pattern[bytes]:
    return re.compile(rb"(?<![^;])(?:%b)=[^;]*" % "|".join(tags).encode())
