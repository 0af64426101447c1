"""Writes the blocks of several archives as one: their sections as they are, and the sum of their indexes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import product
from operator import or_
from typing import TYPE_CHECKING, NamedTuple

from gzdvcf.codecs.packed_text import unpack_text
from gzdvcf.columns.typed.field_widths import FieldWidths
from gzdvcf.container import frames, schema
from gzdvcf.container.archive_reader import BlockAddress, BlockReader, reading
from gzdvcf.container.archive_writer import ArchiveWriter
from gzdvcf.container.msgpack_records import pack_record, unpack_record
from gzdvcf.container.row_kinds import MADE
from gzdvcf.container.schema import BlockDescription, BlockEntry, ContigTable, HeldRun, Index, PartEntry, Span
from gzdvcf.dvcf.statuses import stored_counts
from gzdvcf.engine.progress import Progress
from gzdvcf.engine.reading.session import Session
from gzdvcf.engine.reading.stored_block import StoredBlock
from gzdvcf.engine.sorting.contig_order import ContigOrder, check_contig_count, contig_orders
from gzdvcf.files.sink import Sink
from gzdvcf.vcf.header import Header

if TYPE_CHECKING:
    from gzdvcf.dvcf.lift_settings import LiftSettings
    from gzdvcf.dvcf.lift_statistics import LiftStatistics


class Whole(NamedTuple):
    """What holds for all the archives together. Plain ones have only the header."""

    header: Header
    settings: "LiftSettings | None"
    statistics: "LiftStatistics | None"


def copy_blocks(archives: Sequence[Session], whole: Whole, sink: Sink, progress: bool) -> Index:
    """Write the archive, and give its index. Every frame is checked as it is copied."""
    header = bytes(whole.header)
    held = sum(
        _description(archive, address).rows
        for archive in archives
        for address, _ in _blocks(archive, schema.HELD)
    )
    prologue = archives[0].reader.prologue._replace(
        header=header,
        held_runs=[HeldRun(len(header) - len(whole.header.column_line), held)] * bool(held),
        lift_settings=whole.settings.pack() if whole.settings else b"",
    )
    features = reduce(or_, (archive.reader.preamble.features for archive in archives))
    features &= ~frames.Feature.KEPT_BYTES.value
    writer = ArchiveWriter(sink, prologue, prologue.known_level, features)
    writer.features = features
    orders = contig_orders(whole.header, whole.settings)
    tables = [
        _joined_table([archive.index.contigs[system] for archive in archives], order)
        for system, order in enumerate(orders)
    ]
    numbers = [{name: number for number, name in enumerate(table.names)} for table in tables]
    entries: list[BlockEntry] = []
    ordinal, line, text_bytes = 0, 0, len(header)
    with Progress(progress, "joining", sum(archive.reader.storage.size for archive in archives)) as bar:
        for origin, archive in product((schema.HELD, schema.DATA, schema.RESTORED), archives):
            moved = [
                [own[name] for name in table.names]
                for own, table in zip(numbers, archive.index.contigs, strict=True)
            ]
            unended = (
                _unended_block(archive) if origin == schema.DATA and archive is not archives[-1] else None
            )
            for address, entry in _blocks(archive, origin):
                with reading(archive.name, address.place):
                    reader = BlockReader(archive.reader.storage, address, whole=True)
                    description, lines = _placed(reader.description, ordinal, line, address == unended)
                    written = writer.add_block(description, _sections(reader))
                entries.append(
                    entry._replace(
                        description=written, parts=[_renumbered(part, moved) for part in entry.parts]
                    )
                )
                ordinal, line = ordinal + description.rows, line + lines
                text_bytes += description.text_bytes * (origin != schema.RESTORED)
                bar.advance(address.end - address.offset)
    index = _index(archives, whole, writer.prologue)._replace(
        blocks=entries, contigs=tables, text_bytes=text_bytes
    )
    writer.finish(index)
    return index


def _blocks(archive: Session, origin: int) -> list[tuple[BlockAddress, BlockEntry]]:
    pairs = zip(archive.reader.addresses, archive.index.blocks, strict=True)
    return [(address, entry) for address, entry in pairs if entry.origin == origin]


def _description(archive: Session, address: BlockAddress) -> BlockDescription:
    with reading(archive.name, address.place):
        return BlockReader(archive.reader.storage, address, whole=False).description


def _unended_block(archive: Session) -> BlockAddress | None:
    """The block with the input's last line, if that lacks the newline which another file's lines now need."""
    for address, _ in reversed(_blocks(archive, schema.DATA)):
        with reading(archive.name, address.place):
            block = StoredBlock(archive.decoding, address, whole=False)
            if block.description.text_bytes:
                return address if block.lacks_last_newline else None
    return None


def _placed(
    description: BlockDescription, ordinal: int, line: int, gains_newline: bool
) -> tuple[BlockDescription, int]:
    """The description behind so many rows and lines of the input, and how many of those it holds."""
    description = description._replace(
        first_ordinal=ordinal, text_bytes=description.text_bytes + gains_newline
    )
    if not (source := description.source):
        return description, description.rows
    marks = unpack_record(schema.SourceMarks, source.marks)._replace(first_line=line)
    roles = unpack_text(marks.roles, description.rows + source.rows)
    parts = [*description.rendered, source._replace(marks=pack_record(marks))]
    return description._replace(parts=parts), len(roles) - roles.count(MADE)


def _sections(reader: BlockReader) -> Iterator[bytes]:
    for part in reader.description.parts:
        for number in range(len(part.sections)):
            yield frames.pack_frame(frames.SECTION, reader.read_section(part, number))


def _renumbered(part: PartEntry, moved: Sequence[Sequence[int]]) -> PartEntry:
    """The entry with its contigs' new numbers, of which there is a list for each coordinate system."""
    spans = [
        [Span(new[first], pos, new[last], end) for first, pos, last, end in own]
        for own, new in zip(part.spans, moved, strict=True)
    ]
    return part._replace(spans=spans)


def _joined_table(tables: Sequence[ContigTable], order: ContigOrder) -> ContigTable:
    records: Counter[bytes] = Counter()
    for table in tables:
        records.update(dict(zip(table.names, table.records, strict=True)))
    check_contig_count(len(records))
    return order.table(records)


def _index(archives: Sequence[Session], whole: Whole, prologue: frames.FrameRef) -> Index:
    """The sums over the archives' indexes, with no blocks yet."""
    field_bytes: Counter[bytes] = Counter()
    widths = FieldWidths()
    for archive in archives:
        field_bytes.update(archive.index.field_bytes)
        widths.add(archive.field_widths)
    field_bytes[b"header"] = prologue.size
    dual_records, reasons = stored_counts(whole.statistics.statuses if whole.statistics else {})
    return Index(
        prologue=prologue,
        blocks=[],
        contigs=[],
        text_bytes=0,
        malformed_lines=sum(archive.index.malformed_lines for archive in archives),
        md5=b"",
        dual_records=dual_records,
        reasons=reasons,
        field_bytes=dict(field_bytes),
        lift_statistics=whole.statistics.pack() if whole.statistics else b"",
        field_widths=widths.pack(field_bytes),
    )
