"""Appends encoded blocks to an archive, and folds what they report into its index."""

from collections import Counter
from collections.abc import Callable
from typing import TYPE_CHECKING

from gzdvcf.columns.census import Census
from gzdvcf.container import schema
from gzdvcf.container.schema import BlockEntry, ContigTable, Index, PartEntry, Prologue, Span
from gzdvcf.container.writer import ArchiveWriter
from gzdvcf.dvcf.statuses import stored_counts
from gzdvcf.engine.writing.blocks import EncodedBlock, EncodedPart, Encoding, NamedSpan, Placement
from gzdvcf.errors import LimitError
from gzdvcf.limits import MAX_CONTIGS
from gzdvcf.vcf.names import to_bytes

if TYPE_CHECKING:
    from gzdvcf.dvcf.findings import Findings


class ArchiveBuilder:
    def __init__(
        self,
        write: Callable[[bytes], object],
        prologue: Prologue,
        encoding: Encoding,
        findings: "Findings | None",
    ) -> None:
        """The blocks' findings are added to `findings`, which only a dual archive has."""
        self._findings = findings
        self._writer = ArchiveWriter(write, prologue, encoding.level)
        self._orders = encoding.orders
        self._blocks: list[BlockEntry] = []
        self._unplaced_spans: list[tuple[PartEntry, list[list[NamedSpan]]]] = []
        """A span's contigs get their numbers at the end, when all the contigs are known."""
        self._contig_records: list[Counter[bytes]] = [Counter() for _ in encoding.orders]
        self._field_bytes = Counter({"header": self._writer.prologue.size})
        self.text_bytes = len(prologue.header)
        self._malformed_lines = 0
        self._census = Census()

    @property
    def size(self) -> int:
        return self._writer.size

    def add(self, block: EncodedBlock, first_ordinal: int) -> None:
        description = block.description._replace(first_ordinal=first_ordinal)
        written = self._writer.add_block(
            description, (frame for part in block.parts for frame in part.frames)
        )
        parts = [entry for part in block.parts for entry in self._enter(part)]
        self._blocks.append(BlockEntry(written, description.section_bytes, description.origin, parts))
        if self._findings is not None and block.findings is not None:
            self._findings.add(block.findings)
        if description.origin != schema.RESTORED:
            self.text_bytes += description.text_bytes

    def finish(self, md5: bytes) -> Index:
        dual_records, reasons = stored_counts({} if self._findings is None else self._findings.statuses)
        tables = []
        for system, (order, records) in enumerate(zip(self._orders, self._contig_records, strict=True)):
            names = order.sort(list(records))
            tables.append(ContigTable(b"\t".join(names), [records[name] for name in names]))
            self._place_spans(system, {name: number for number, name in enumerate(names)})
        field_bytes = {to_bytes(name): size for name, size in self._field_bytes.items()}
        index = Index(
            prologue=self._writer.prologue,
            blocks=self._blocks,
            contigs=tables,
            text_bytes=self.text_bytes,
            malformed_lines=self._malformed_lines,
            md5=md5,
            dual_records=dual_records,
            reasons=reasons,
            field_bytes=field_bytes,
            dual_findings=b"" if self._findings is None else self._findings.pack(),
            census=self._census.pack(field_bytes),
        )
        self._writer.finish(index)
        return index

    def _enter(self, part: EncodedPart) -> list[PartEntry]:
        self._field_bytes.update(part.field_bytes)
        self._census.add(part.census)
        self._malformed_lines += len(part.malformed_rows)
        return [self._entry(placement, part.description.rows) for placement in part.placements]

    def _entry(self, placement: Placement, rows: int) -> PartEntry:
        for total, records in zip(self._contig_records, placement.contig_records, strict=True):
            total.update(records)
            if len(total) > MAX_CONTIGS:
                raise LimitError(f"the records lie on more contigs than the limit of {MAX_CONTIGS:,}")
        placed = max(sum(records.values()) for records in placement.contig_records)
        entry = PartEntry(placement.kind, rows if placement.kind == schema.MALFORMED else placed, [])
        self._unplaced_spans.append((entry, placement.spans))
        return entry

    def _place_spans(self, system: int, numbers: dict[bytes, int]) -> None:
        for entry, spans in self._unplaced_spans:
            placed = [
                Span(numbers[first], pos, numbers[last], end) for first, pos, last, end in spans[system]
            ]
            entry.spans.append(placed)
