"""Appends encoded blocks to an archive, and folds what they report into its index."""

from collections import Counter
from typing import TYPE_CHECKING

from gzdvcf.buffers.utf8 import to_bytes
from gzdvcf.columns.typed.field_widths import FieldWidths
from gzdvcf.container import schema
from gzdvcf.container.archive_writer import ArchiveWriter
from gzdvcf.container.frames import Feature
from gzdvcf.container.msgpack_records import pack_record
from gzdvcf.container.row_kinds import MALFORMED
from gzdvcf.container.schema import BlockEntry, Index, InputFile, PartEntry, Prologue, Span
from gzdvcf.dvcf.statuses import stored_counts
from gzdvcf.engine.sorting.contig_order import check_contig_count
from gzdvcf.engine.writing.block_encoder import EncodedBlock, EncodedPart, Encoding, NamedSpan, Placement
from gzdvcf.engine.writing.provenance import Provenance
from gzdvcf.files.sink import Sink

if TYPE_CHECKING:
    from gzdvcf.dvcf.lift_statistics import LiftStatistics


class IndexBuilder:
    """Writes an archive's blocks as they come, and at the end the index that it has gathered."""

    def __init__(
        self,
        sink: Sink,
        prologue: Prologue,
        encoding: Encoding,
        statistics: "LiftStatistics | None",
        keeps_bytes: bool,
    ) -> None:
        """Write the archive's start. Only a dual one has `statistics`, to which each block's are added."""
        self._statistics = statistics
        possible = sum(Feature) - Feature.KEPT_BYTES if encoding.dual else Feature.TABLES_1_1
        self._writer = ArchiveWriter(
            sink, prologue, encoding.level, possible | Feature.KEPT_BYTES * keeps_bytes
        )
        self._writer.features = encoding.dual.settings.features if encoding.dual else 0
        self._orders = encoding.orders
        self._blocks: list[BlockEntry] = []
        self._unplaced_spans: list[tuple[PartEntry, list[list[NamedSpan]]]] = []
        """A span's contigs get their numbers at the end, when all the contigs are known."""
        self._contig_records: list[Counter[bytes]] = [Counter() for _ in encoding.orders]
        self._field_bytes = Counter({"header": self._writer.prologue.size})
        self.text_bytes = len(prologue.header)
        self._malformed_lines = 0
        self._field_widths = FieldWidths()

    def add(self, block: EncodedBlock, first_ordinal: int, first_line: int) -> None:
        """Write a block, given how many lines earlier ones render, and how many of the input they hold."""
        description = block.description._replace(first_ordinal=first_ordinal)
        frames = [frame for part in block.parts for frame in part.frames]
        if source := block.source:
            marks = pack_record(schema.SourceMarks(first_line, source.description.marks))
            description = description._replace(
                parts=[*description.parts, source.description._replace(marks=marks)]
            )
            frames += source.frames
            self._field_bytes["lift"] += len(marks) + sum(map(len, source.frames))
            self._writer.features |= Feature.PREPARED
        written = self._writer.add_block(description, frames)
        parts = [entry for part in block.parts for entry in self._enter(part)]
        self._blocks.append(BlockEntry(written, description.section_bytes, description.origin, parts))
        if self._statistics is not None and block.statistics is not None:
            self._statistics.add(block.statistics)
        if description.origin != schema.RESTORED:
            self.text_bytes += description.text_bytes

    def finish(self, provenance: Provenance) -> Index:
        """Write the index, now that all the contigs are known."""
        dual_records, reasons = stored_counts({} if self._statistics is None else self._statistics.statuses)
        tables = []
        for system, (order, records) in enumerate(zip(self._orders, self._contig_records, strict=True)):
            tables.append(order.table(records))
            self._place_spans(system, {name: number for number, name in enumerate(tables[-1].names)})
        field_bytes = {to_bytes(name): size for name, size in self._field_bytes.items()}
        kept = [self._writer.add_kept(stored) for stored in provenance.kept or ()]
        index = Index(
            prologue=self._writer.prologue,
            blocks=self._blocks,
            contigs=tables,
            text_bytes=self.text_bytes,
            malformed_lines=self._malformed_lines,
            md5=provenance.md5,
            dual_records=dual_records,
            reasons=reasons,
            field_bytes=field_bytes,
            lift_statistics=b"" if self._statistics is None else self._statistics.pack(),
            field_widths=self._field_widths.pack(field_bytes),
            input_file=InputFile(provenance.file_md5, provenance.plan, kept),
        )
        self._writer.features |= 0 if self._statistics is None else self._statistics.features
        self._writer.finish(index)
        return index

    def _enter(self, part: EncodedPart) -> list[PartEntry]:
        self._writer.features |= part.features
        self._field_bytes.update(part.field_bytes)
        self._field_widths.add(part.field_widths)
        self._malformed_lines += len(part.malformed_rows)
        return [self._entry(placement, part.description.rows) for placement in part.placements]

    def _entry(self, placement: Placement, rows: int) -> PartEntry:
        for total, records in zip(self._contig_records, placement.contig_records, strict=True):
            total.update(records)
            check_contig_count(len(total))
        placed = max(sum(records.values()) for records in placement.contig_records)
        entry = PartEntry(placement.kind, rows if placement.kind == MALFORMED else placed, [])
        self._unplaced_spans.append((entry, placement.spans))
        return entry

    def _place_spans(self, system: int, numbers: dict[bytes, int]) -> None:
        for entry, spans in self._unplaced_spans:
            placed = [
                Span(numbers[first], pos, numbers[last], end) for first, pos, last, end in spans[system]
            ]
            entry.spans.append(placed)
