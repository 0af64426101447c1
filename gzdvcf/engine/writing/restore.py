"""Brings back, from an earlier archive, the header-held records that a tool dropped from a rendition."""

from collections import Counter
from collections.abc import Iterator

from gzdvcf.dvcf.findings import Findings
from gzdvcf.dvcf.render import render
from gzdvcf.dvcf.rendition import intake_rendition
from gzdvcf.dvcf.setup import Setup
from gzdvcf.dvcf.terms import View
from gzdvcf.engine.reading.query import Query
from gzdvcf.engine.reading.rendition import Rendition
from gzdvcf.engine.reading.session import Session
from gzdvcf.errors import InputError, warn
from gzdvcf.vcf.buffer import Buffer
from gzdvcf.vcf.lines import Lines
from gzdvcf.vcf.pieces import TextPiece
from gzdvcf.vcf.source import VcfSource

_IDENTIFYING_COLUMNS = 5


class Restoration:
    def __init__(self, earlier: Session) -> None:
        if not earlier.decoding.is_dual:
            raise InputError(
                f"{earlier.name}: it has no dual coordinates, so there is nothing to restore from it"
            )
        self._earlier = earlier
        self.setup = earlier.setup

    def check_same_lift(self, name: str, setup: Setup) -> None:
        if setup.lift_id(Findings()) != self.setup.lift_id(self._earlier.findings):
            raise InputError(
                f"{self._earlier.name}: it is not from the same lift as {name}; "
                "give --restore-from the archive that the rendition was printed from"
            )

    def missing_pieces(self, source: VcfSource, setup: Setup, block_bytes: int) -> Iterator[TextPiece]:
        """The lines have the source's samples, so that a withdrawn sample does not enter the new archive."""
        view = View("luft" if setup.given == "luft" else "primary")
        match = setup.held_columns(self._earlier.header.samples)
        if match.columns is None:
            for renaming in match.warnings:
                warn(f"{self._earlier.name}: {renaming}")
        for text in self._missing_texts(source, view, block_bytes):
            matched = intake_rendition(setup, Lines(text), held=True, samples=self._earlier.header.samples)
            yield TextPiece(render(setup, matched.lines, matched.marks, view).text, 0)

    def _missing_texts(self, source: VcfSource, view: View, block_bytes: int) -> Iterator[Buffer]:
        pieces = source.held_pieces(block_bytes)
        present = Counter(_identity(line) for piece in pieces for line in Lines(piece.load()))
        text = Buffer()
        for rows in Rendition(self._earlier, Query(view)).held_rows():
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
    """The prefix, and CHROM to ALT."""
    return b"\t".join(line.rstrip().split(b"\t", _IDENTIFYING_COLUMNS)[:_IDENTIFYING_COLUMNS])
