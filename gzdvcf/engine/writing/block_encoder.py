"""A worker's share of compressing: one block's text to its frames, and what the index needs to know of it."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from isal.isal_zlib import crc32

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines, cut_text
from gzdvcf.buffers.row_indices import rows_where
from gzdvcf.codecs.level import Level
from gzdvcf.codecs.packed_text import pack_text
from gzdvcf.columns.block_sizes import MAX_BLOCK_LINES, is_tiny_block, level_of_part
from gzdvcf.columns.encode.table_encoder import Hints, encode_table
from gzdvcf.columns.typed.field_widths import FieldWidths
from gzdvcf.container import frames, schema
from gzdvcf.container.row_kinds import MAIN, MALFORMED, PRIMARY_ONLY, STRAYS, System, other_system
from gzdvcf.container.schema import BlockDescription, PartDescription
from gzdvcf.engine.queries.row_scans import malformed_rows
from gzdvcf.engine.sorting.contig_order import ContigOrder
from gzdvcf.engine.sorting.position_clusters import Clusters
from gzdvcf.vcf.input.block_ranges import Piece
from gzdvcf.vcf.input.diagnosis import has_quoted_cell, is_ragged
from gzdvcf.vcf.loci import Loci, scan_loci

if TYPE_CHECKING:
    from gzdvcf.dvcf.edges import Edges
    from gzdvcf.dvcf.lift_statistics import LiftStatistics
    from gzdvcf.dvcf.marked_block import MarkedBlock
    from gzdvcf.dvcf.marks import Marks
    from gzdvcf.engine.writing.dual_input import DualInput

NamedSpan = tuple[bytes, int, bytes, int]

_ROWS_CHECKED_FOR_QUOTES = 8
MOST_NAMED_LINES = 5
_MOST_SPANS = 16
_STRAY_CLUSTER_SHARE = 16
_STRAY_PART_SHARE = 4


class Encoding(NamedTuple):
    """What any block needs in order to be encoded. It is sent to each worker once."""

    samples: int
    level: Level
    orders: Sequence[ContigOrder]
    """For each coordinate system."""
    block_bytes: int = 0
    dual: "DualInput | None" = None
    hints: Hints | None = None
    """The recipes of earlier blocks' main parts."""
    reports_hints: bool = False


class Placement(NamedTuple):
    """Where a part's rows of one kind lie, in each coordinate system."""

    kind: int
    spans: list[list[NamedSpan]]
    contig_records: list[dict[bytes, int]]


class EncodedPart(NamedTuple):
    """One part's frames, and what the index and the warnings need to know of it."""

    description: PartDescription
    frames: list[bytes]
    placements: list[Placement]
    field_bytes: Counter[str]
    malformed_rows: list[int]
    """Lines that are not records."""
    ragged_rows: list[int]
    """Records with the wrong number of columns."""
    field_widths: FieldWidths
    features: int
    hints: Hints


class EncodedBlock(NamedTuple):
    """What a worker gives back for a block."""

    description: BlockDescription
    parts: list[EncodedPart]
    statistics: "LiftStatistics | None"
    odd_lines: int = 0
    """How many lines are malformed or ragged."""
    odd_examples: Sequence[tuple[int, bytes]] = ()
    """The first few of them: each one's row, and the start of its text."""
    quoted_row: int | None = None
    """One of the first few rows, if it has a cell in a spreadsheet's quotes."""
    edges: "Edges | None" = None
    source: "SourcePart | None" = None

    @property
    def source_lines(self) -> int:
        """How many lines of the input it holds."""
        return self.source.lines if self.source else self.description.rows


class SourcePart(NamedTuple):
    """What a block of joined or filled records needs besides its parts, to give the input back."""

    description: PartDescription
    """Its marks are the packed roles alone, until the block's place in the input is known."""
    frames: list[bytes]
    lines: int


def encode_piece(encoding: Encoding, task: tuple[int, Piece]) -> tuple[list[EncodedBlock], int]:
    """Encode a piece of some origin. Gives its blocks, usually one, and its position in the input."""
    origin, piece = task
    texts = cut_text(piece.load(), MAX_BLOCK_LINES)
    return [_encode_block(encoding, origin, text) for text in texts], piece.position


def _encode_block(encoding: Encoding, origin: int, text: Buffer) -> EncodedBlock:
    text_bytes, lines = len(text), Lines(text)
    marked = encoding.dual.mark(origin, lines) if encoding.dual else None
    return with_faults(*encode_lines(encoding, origin, lines, text_bytes, marked), lines)


def encode_lines(
    encoding: Encoding, origin: int, lines: Lines, text_bytes: int, marked: "MarkedBlock | None"
) -> tuple[EncodedBlock, list[int]]:
    """The block of some lines, and the rows of those that are malformed or ragged."""
    if encoding.dual and marked:
        systems = [marked.primary, marked.luft]
        layout = bytearray(marked.marks.kinds())
        # A short block is the last or the only one, so holding it whole while sorting costs little.
        if text_bytes > encoding.block_bytes // 2:
            other = other_system(encoding.dual.settings.given or System.PRIMARY)
            layout = _set_strays_apart(layout, _cluster(systems[other], encoding.orders[other]))
        if is_tiny_block(text_bytes, encoding.block_bytes) and MAIN in layout:
            layout = layout.replace(bytes([PRIMARY_ONLY]), bytes([MAIN]))
        parts = _encode_parts(encoding, layout, marked.lines, marked.marks, systems)
    else:
        layout = bytearray(len(lines))
        parts = [encode_part(encoding, MAIN, lines, None, [scan_loci(lines)])]
    is_stored_as_is = len(parts) == 1 and (marked is None or marked.lines is lines)
    description = BlockDescription(
        origin=origin,
        first_ordinal=0,
        text_bytes=text_bytes,
        text_checksum=parts[0].description.lines_checksum if is_stored_as_is else crc32(lines.text),
        layout=pack_text(layout, "default") if len(parts) > 1 else b"",
        parts=[part.description for part in parts],
    )
    statistics, edges = (marked.statistics, marked.edges) if marked else (None, None)
    return EncodedBlock(description, parts, statistics, edges=edges), _odd_rows(layout, parts)


def with_faults(block: EncodedBlock, odd_rows: list[int], lines: Lines) -> EncodedBlock:
    """The block with what the warnings need to know of the input's lines."""
    first_rows = range(min(len(lines), _ROWS_CHECKED_FOR_QUOTES))
    return block._replace(
        odd_lines=len(odd_rows),
        odd_examples=[(row, lines[row][:1000]) for row in odd_rows[:MOST_NAMED_LINES]],
        quoted_row=next((row for row in first_rows if has_quoted_cell(lines[row])), None),
    )


def encode_part(
    encoding: Encoding, kind: int, lines: Lines, marks: "Marks | None", systems: Sequence[Loci]
) -> EncodedPart:
    """Encode some stored lines and their marks. `systems` has their loci in each."""
    table = encode_table(lines, encoding.samples, encoding.level, encoding.hints)
    section_frames = [frames.pack_frame(frames.SECTION, section) for section in table.sections]
    field_bytes = Counter(table.field_bytes)
    if marks is None:
        packed_marks = b""
        malformed = malformed_rows(lines, systems[0])
    else:
        packed_marks = marks.pack(encoding.level)
        field_bytes["lift"] += len(packed_marks)
        malformed = list(range(len(lines))) if kind == MALFORMED else []
    if encoding.dual and marks is not None:
        encoding.dual.add_grown_records(table.field_widths, lines, marks)
    description = PartDescription(
        kind=kind,
        rows=len(lines),
        lines_checksum=crc32(lines.text),
        ends_need_samples=any(loci.ends_need_samples for loci in systems),
        marks=packed_marks,
        sections=[frames.refer_to(frame) for frame in section_frames],
    )
    return EncodedPart(
        description,
        section_frames,
        [_place(encoding, *rows) for rows in _by_kind(kind, marks, systems)],
        field_bytes,
        malformed,
        [
            row
            for row in table.escaped_rows
            if any(loci[row] for loci in systems) and is_ragged(lines[row], encoding.samples)
        ],
        table.field_widths if kind in schema.RECORD_KINDS else FieldWidths(),
        (0 if marks is None else _features(encoding, marks)) | frames.Feature.TABLES_1_1 * table.is_since_1_1,
        table.hints if encoding.reports_hints and kind == MAIN else {},
    )


def _features(encoding: Encoding, marks: "Marks") -> int:
    is_source = encoding.dual is not None and encoding.dual.settings.given is None
    return marks.features() | (frames.Feature.PATCHED_SOURCE if is_source and marks.has_patches() else 0)


def _by_kind(kind: int, marks: "Marks | None", systems: Sequence[Loci]) -> list[tuple[int, Sequence[Loci]]]:
    """A part's loci for each kind of row that it holds, since the index lists those apart."""
    if kind != MAIN or marks is None or PRIMARY_ONLY not in (kinds := marks.kinds()):
        return [(kind, systems)]
    return [
        (shared, [loci.take(rows_where(kinds, shared)) for loci in systems])
        for shared in schema.SHARING_KINDS
    ]


def _place(encoding: Encoding, kind: int, systems: Sequence[Loci]) -> Placement:
    spans = [_cluster(*system).spans(_MOST_SPANS) for system in zip(systems, encoding.orders, strict=True)]
    return Placement(kind, spans, [loci.count_by_contig() for loci in systems])


def _cluster(loci: Loci, order: ContigOrder) -> Clusters:
    return Clusters(loci, order.ranks(loci.names))


def _set_strays_apart(kinds: bytearray, clusters: Clusters) -> bytearray:
    """The layout with small clusters as strays, judged in the system that the input is not in.

    Without this, a few records that land on an early contig would make a reader hold their whole block.
    """
    layout = kinds.copy()
    clusters.label_small(layout, len(kinds) // _STRAY_CLUSTER_SHARE, MAIN, STRAYS)
    return layout if layout.count(STRAYS) <= len(kinds) // _STRAY_PART_SHARE else kinds


def _encode_parts(
    encoding: Encoding, layout: bytearray, lines: Lines, marks: "Marks", systems: Sequence[Loci]
) -> list[EncodedPart]:
    kinds = [kind for kind in schema.PART_KINDS if kind in layout]
    if len(kinds) == 1:
        return [encode_part(encoding, kinds[0], lines, marks, systems)]
    parts = []
    for kind in kinds:
        rows = rows_where(layout, kind)
        part_systems = [loci.take(rows) for loci in systems]
        chosen = encoding._replace(level=level_of_part(encoding.level, len(rows), len(lines)))
        parts.append(encode_part(chosen, kind, lines.take(rows), marks.take(rows), part_systems))
    return parts


def _odd_rows(layout: bytearray, parts: list[EncodedPart]) -> list[int]:
    odd_rows: list[int] = []
    for part in parts:
        if part.malformed_rows or part.ragged_rows:
            block_rows = rows_where(layout, part.description.kind)
            odd_rows += (block_rows[row] for row in (*part.malformed_rows, *part.ragged_rows))
    return sorted(odd_rows)
