"""An open archive, with the workers that decode it."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING

from gzdvcf.buffers.utf8 import to_text
from gzdvcf.container.archive_reader import ArchiveReader, reading
from gzdvcf.engine.budget import Workers
from gzdvcf.engine.reading.archive_location import display_name, open_storage
from gzdvcf.engine.reading.stored_block import Decoding
from gzdvcf.errors import InputError

if TYPE_CHECKING:
    from gzdvcf.columns.typed.field_widths import FieldWidths
    from gzdvcf.dvcf.fields.tag_report import TagReport
    from gzdvcf.dvcf.lift_settings import LiftSettings
    from gzdvcf.dvcf.lift_statistics import LiftStatistics
    from gzdvcf.engine.reading.recent_blocks import RecentBlocks
    from gzdvcf.vcf.header import Header


class Session:
    """An open archive's index and workers. Its header and other records are parsed when first needed."""

    def __init__(self, location: str, reader: ArchiveReader, workers: Workers, progress: bool) -> None:
        self.location = location
        self.name = reader.name
        self.reader = reader
        self.index = reader.index
        self.decoding = Decoding(reader.name, reader.storage, reader.prologue)
        self.workers = workers
        self.progress = progress
        if self.index.blocks:
            workers.block_bytes = max(workers.block_bytes, self.index.text_bytes // len(self.index.blocks))

    @cached_property
    def recent_blocks(self) -> "RecentBlocks":
        from gzdvcf.engine.reading.recent_blocks import RecentBlocks

        return RecentBlocks(self.decoding)

    @cached_property
    def header(self) -> "Header":
        """The input's header, without its held records."""
        with reading(self.name, "the header"):
            return self.decoding.header

    @cached_property
    def settings(self) -> "LiftSettings":
        with reading(self.name, "the header"):
            return self.decoding.settings

    @cached_property
    def statistics(self) -> "LiftStatistics":
        from gzdvcf.dvcf.lift_statistics import LiftStatistics

        with reading(self.name, "the index"):
            return LiftStatistics.unpack(self.index.lift_statistics)

    @cached_property
    def tags(self) -> "dict[str, TagReport]":
        """What a dual archive does to each tag."""
        from gzdvcf.dvcf.fields.tag_report import tag_reports

        return tag_reports(self.settings, self.statistics, map(to_text, self.index.field_bytes))

    @cached_property
    def outdated_tags(self) -> str:
        """A warning, if the Luft rendition has tags that a lift would now treat otherwise."""
        if self.settings.checks_tags:
            return ""
        from gzdvcf.dvcf.fields.outdated_tags import outdated_warning

        rules = self.statistics.rules | self.settings.rules
        return outdated_warning(self.settings, rules, map(to_text, self.index.field_bytes))

    @cached_property
    def field_widths(self) -> "FieldWidths":
        from gzdvcf.columns.typed.field_widths import FieldWidths

        with reading(self.name, "the index"):
            return FieldWidths.unpack(self.index.field_widths, self.index.field_bytes)

    @cached_property
    def contig_ranks(self) -> list[dict[bytes, int]]:
        """For each coordinate system, the contigs that have records, in order."""
        return [{name: rank for rank, name in enumerate(table.names)} for table in self.index.contigs]

    def require_dual(self) -> None:
        """Refuse a plain archive, where Luft coordinates were asked for."""
        if not self.decoding.is_dual:
            raise InputError(
                f"{self.name}: it has no Luft coordinates. To make an archive that has, run "
                "`gzdvcf compress` with --chain, --reference and --luft-reference"
            )


@contextmanager
def open_session(location: str, workers: Workers, progress: bool = False) -> Iterator[Session]:
    with open_storage(location, workers.secrecy) as storage:
        session = Session(location, ArchiveReader(display_name(location), storage), workers, progress)
        try:
            yield session
        finally:
            vars(session).pop("recent_blocks", None)
