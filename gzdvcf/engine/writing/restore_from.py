"""Brings back, from earlier archives, the header-held records that a tool dropped from a rendition."""

from collections import Counter
from collections.abc import Iterator, Sequence

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.container.row_kinds import System
from gzdvcf.dvcf.constants import View
from gzdvcf.dvcf.header.extent import Extent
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
_FILE_KEYS = ("chain", "luft_reference")


class Restoration:
    """The earlier archives that --restore-from names: the rendition's own, or one for each that it joins."""

    def __init__(self, archives: Sequence[Session]) -> None:
        for archive in archives:
            if not archive.decoding.is_dual:
                raise InputError(
                    f"{archive.name}: it has no dual coordinates, so there is nothing to restore from it"
                )
        self.archives = archives
        self.restored: Counter[str] = Counter()
        """How many lines came from the archives of each lift."""

    def check_lifts(self, name: str, settings: LiftSettings, may_be_joined: bool) -> None:
        """Refuse an archive of another lift, unless it may be that of a later part of the file."""
        own = settings.lift_id(LiftStatistics())
        for archive in self.archives:
            is_like = all(_value(archive.settings, key) == _value(settings, key) for key in _FILE_KEYS)
            if _lift_id(archive) != own and not (is_like and may_be_joined):
                raise InputError(
                    f"{archive.name}: it is not from the same lift as {name}; "
                    "give --restore-from the archive that the rendition was printed from"
                )

    def extents(self) -> dict[str, Extent]:
        """That of each lift."""
        return {_lift_id(archive): archive.statistics.extent for archive in self.archives}

    def missing_pieces(
        self, source: VcfInput, settings: LiftSettings, block_bytes: int
    ) -> Iterator[TextPiece]:
        """The held lines that the input lacks, with its samples: a withdrawn one must not come back."""
        view = View(settings.given or System.PRIMARY)
        pieces = source.held_pieces(block_bytes)
        present = Counter(_identity(line) for piece in pieces for line in Lines(piece.load()))
        for archive in self.archives:
            samples = archive.header.samples
            if (match := settings.held_columns(samples)).columns is None:
                for renaming in match.warnings:
                    warn(f"{archive.name}: {renaming}")
            for text in _missing_texts(archive, view, present, block_bytes):
                matched = read_rendition(settings, Lines(text), held=True, samples=samples)
                self.restored[_lift_id(archive)] += len(matched.lines)
                yield TextPiece(render(settings, matched.lines, matched.marks, view).text, 0)


def _missing_texts(
    archive: Session, view: View, present: Counter[bytes], block_bytes: int
) -> Iterator[Buffer]:
    """The archive's held lines that are not `present`, in blocks. From then on, they are."""
    text, met = Buffer(), Counter[bytes]()
    for rows in QueryRunner(archive, Query(view)).held_rows():
        for line in Lines(rows.text):
            met[identity := _identity(line)] += 1
            if met[identity] > present[identity]:
                present[identity] += 1
                text.extend(line)
            if len(text) >= block_bytes:
                yield text
                text = Buffer()
    if len(text):
        yield text


def _lift_id(archive: Session) -> str:
    return archive.settings.lift_id(archive.statistics)


def _value(settings: LiftSettings, key: str) -> str:
    line = settings.shared.find(key)
    return line.value if line else ""


def _identity(line: bytes) -> bytes:
    """What tells one held line from another: its prefix, and CHROM to ALT."""
    return b"\t".join(line.rstrip().split(b"\t", _IDENTIFYING_COLUMNS)[:_IDENTIFYING_COLUMNS])
