"""An open archive, with the workers that decode it."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING

from gzdvcf.container.reader import ArchiveReader, reading
from gzdvcf.engine.reading.blocks import Decoding
from gzdvcf.engine.reading.opening import display_name, open_storage
from gzdvcf.engine.workers import Workers
from gzdvcf.errors import InputError

if TYPE_CHECKING:
    from gzdvcf.dvcf.findings import Findings
    from gzdvcf.dvcf.setup import Setup
    from gzdvcf.vcf.header import Header


class Session:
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
    def header(self) -> "Header":
        """The input's, without its header-held records."""
        with reading(self.name, "the header"):
            return self.decoding.header

    @cached_property
    def setup(self) -> "Setup":
        with reading(self.name, "the header"):
            return self.decoding.setup

    @cached_property
    def findings(self) -> "Findings":
        from gzdvcf.dvcf.findings import Findings

        with reading(self.name, "the index"):
            return Findings.unpack(self.index.dual_findings)

    @cached_property
    def contig_ranks(self) -> list[dict[bytes, int]]:
        """For each coordinate system, the contigs that have records, in order."""
        return [{name: rank for rank, name in enumerate(table.names)} for table in self.index.contigs]

    def require_dual(self) -> None:
        if not self.decoding.is_dual:
            raise InputError(
                f"{self.name}: it has no Luft coordinates. To make an archive that has, run "
                "`gzdvcf compress` with --chain, --reference and --luft-reference"
            )


@contextmanager
def open_session(location: str, workers: Workers, progress: bool = False) -> Iterator[Session]:
    with open_storage(location) as storage:
        yield Session(location, ArchiveReader(display_name(location), storage), workers, progress)
