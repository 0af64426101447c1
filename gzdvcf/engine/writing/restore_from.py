"""Brings back, from an earlier archive, the header-held records that a tool dropped from a rendition."""

from collections import Counter
from collections.abc import Iterator

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.container.row_kinds import System
from gzdvcf.dvcf.constants import View
from gzdvcf.dvcf.ingest.rendition_reader import read_rendition
from gzdvcf.dvcf.lift_settings import LiftSettings
from gzdvcf.dvcf.lift_statistics import LiftStatistics
from gzdvcf.dvcf.rendering.renderer import render
from gzdvcf.engine.queries.query import Query
from gzdvcf.engine.queries.query_runner import QueryRunner
from gzdvcf.engine.reading.session import Session
from gzdvcf.errors import InputError, warn
from gzdvcf.vcf.input.block_ranges import TextPiece
from gzdvcf.vcf.input.vcf_input import VcfInput

_IDENTIFYING_COLUMNS = 5


class Restoration:
    """The earlier archive that --restore-from names."""

    def __init__(self, earlier: Session) -> None:
        if not earlier.decoding.is_dual:
            raise InputError(
                f"{earlier.name}: it has no dual coordinates, so there is nothing to restore from it"
            )
        self._earlier = earlier
        self.settings = earlier.settings

    def check_same_lift(self, name: str, settings: LiftSettings) -> None:
        if settings.lift_id(LiftStatistics()) != self.settings.lift_id(self._earlier.statistics):
            raise InputError(
                f"{self._earlier.name}: it is not from the same lift as {name}; "
                "give --restore-from the archive that the rendition was printed from"
            )

    def missing_pieces(
        self, source: VcfInput, settings: LiftSettings, block_bytes: int
    ) -> Iterator[TextPiece]:
        """The held lines that the input lacks, with its samples: a withdrawn one must not come back."""
        view = View(settings.given or System.PRIMARY)
        match = settings.held_columns(self._earlier.header.samples)
        if match.columns is None:
            for renaming in match.warnings:
                warn(f"{self._earlier.name}: {renaming}")
        for text in self._missing_texts(source, view, block_bytes):
            matched = read_rendition(settings, Lines(text), held=True, samples=self._earlier.header.samples)
            yield TextPiece(render(settings, matched.lines, matched.marks, view).text, 0)

    def _missing_texts(self, source: VcfInput, view: View, block_bytes: int) -> Iterator[Buffer]:
        """The same lines as the earlier archive prints them, in blocks."""
        pieces = source.held_pieces(block_bytes)
        present = Counter(_identity(line) for piece in pieces for line in Lines(piece.load()))
        text = Buffer()
        for rows in QueryRunner(self._earlier, Query(view)).held_rows():
            for line in Lines(rows.text):
                if present[identity := _identity(line)]:
                    present[identity] -= 1
                    continue
                text.extend(line)
                if len(text) >= block_bytes:
                    yield text
                    text = Buffer()
        if len(text):
            yield text


def _identity(line: bytes) -> bytes:
    """What tells one held line from another: its prefix, and CHROM to ALT."""
    return b"\t".join(line.rstrip().split(b"\t", _IDENTIFYING_COLUMNS)[:_IDENTIFYING_COLUMNS])
