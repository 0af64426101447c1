"""What the header, block and index frames hold. SPEC.md gives the same records, field by field."""

from typing import NamedTuple

from gzdvcf.codecs.level import Level
from gzdvcf.container.frames import FrameRef
from gzdvcf.container.msgpack_records import unpack_record
from gzdvcf.container.row_kinds import BLANK, LUFT_ONLY, MAIN, MALFORMED, PRIMARY_ONLY, STRAYS
from gzdvcf.limits import MAX_INDEX_BYTES, MIB

# Where a block's lines come from. Blocks stand in the file in this order.
HELD, DATA, RESTORED = range(3)

PART_KINDS = (MAIN, PRIMARY_ONLY, LUFT_ONLY, MALFORMED, BLANK, STRAYS)
RECORD_KINDS = (MAIN, PRIMARY_ONLY, LUFT_ONLY, STRAYS)
DUAL_KINDS = (MAIN, STRAYS)
SOURCE_KIND = len(PART_KINDS)
"""The part with the lines that joining and filling replaced. The index does not list it."""
SHARING_KINDS = (MAIN, PRIMARY_ONLY)
"""The rows that the main part may hold if its block has no Primary-only part. The index lists them apart."""


class HeldRun(NamedTuple):
    """Header-held records that stood together, before byte `offset` of the rest of the header."""

    offset: int
    rows: int


class Prologue(NamedTuple):
    """The VCF header, and all else that a block needs besides itself."""

    header: bytes
    samples: int
    level: bytes
    prints_line_numbers: bool
    held_runs: list[HeldRun]
    lift_settings: bytes
    """Empty in a plain archive."""

    @property
    def known_level(self) -> Level:
        """The level at which to write more of it."""
        return "fast" if self.level == b"fast" else "best" if self.level == b"best" else "default"

    def line_steps(self) -> list[tuple[int, int]]:
        """Pairs of an ordinal, and what to add to it and those after it to get a line number in the input."""
        steps = []
        ordinal, offset, lines_before = 0, 0, 0
        for run in [*self.held_runs, HeldRun(len(self.header), 0)]:
            lines_before += self.header.count(b"\n", offset, run.offset)
            steps.append((ordinal, lines_before + 1))
            ordinal, offset = ordinal + run.rows, run.offset
        return steps

    def line_number(self, ordinal: int) -> int:
        """The number in the input of the line that has this ordinal."""
        return ordinal + max(step for first, step in self.line_steps() if first <= ordinal)


class PartDescription(NamedTuple):
    """What a block's own frame says of one part: enough to decode and check it."""

    kind: int
    rows: int
    lines_checksum: int
    ends_need_samples: bool
    """Whether FORMAT/LEN decides the end of some record, so that the site columns cannot."""
    marks: bytes
    sections: list[FrameRef]


class BlockDescription(NamedTuple):
    """A block's own frame: its parts, and how their lines make up its text."""

    origin: int
    first_ordinal: int
    """How many `rows` the blocks before it have."""
    text_bytes: int
    text_checksum: int
    """Of the text with a last newline, which `text_bytes` leaves out if the input had none."""
    layout: bytes
    """Packed: the kind of the part that holds each line. Empty when there is one part."""
    parts: list[PartDescription]

    @property
    def source(self) -> PartDescription | None:
        """If records were joined or filled, the last part, whose lines no rendition has."""
        return self.parts[-1] if self.parts[-1].kind == SOURCE_KIND else None

    @property
    def rendered(self) -> list[PartDescription]:
        return self.parts[:-1] if self.source else self.parts

    @property
    def rows(self) -> int:
        return sum(part.rows for part in self.rendered)

    @property
    def first_line(self) -> int:
        """How many header-held and data lines of the input came before this block's."""
        return unpack_record(SourceMarks, self.source.marks).first_line if self.source else self.first_ordinal

    @property
    def section_bytes(self) -> int:
        return sum(section.size for part in self.parts for section in part.sections)


class SourceMarks(NamedTuple):
    """The marks of a source part: what it takes to get the input back from a block's lines."""

    first_line: int
    roles: bytes
    """Packed: whether each line is KEPT, MADE or REPLACED."""


class Span(NamedTuple):
    """A stretch of one rendition's order. Contigs are places in its `ContigTable`."""

    first_contig: int
    first_pos: int
    last_contig: int
    end: int


class PartEntry(NamedTuple):
    """What the index says of one part: enough to tell whether a query needs it."""

    kind: int
    records: int
    """The lines that are records, or in a MALFORMED part, that are not."""
    spans: list[list[Span]]
    """For each coordinate system of the archive, in order. They cover every record that has a place in it."""


class BlockEntry(NamedTuple):
    """What the index says of one block."""

    description: FrameRef
    section_bytes: int
    origin: int
    parts: list[PartEntry]


class ContigTable(NamedTuple):
    """The contigs that have records in one coordinate system, in the order of its rendition."""

    joined_names: bytes
    records: list[int]

    @property
    def names(self) -> list[bytes]:
        return self.joined_names.split(b"\t") if self.joined_names else []


class Deflater(NamedTuple):
    """How some gzip members of the input file were made of their text."""

    library: bytes
    version: bytes
    level: int
    memory_level: int
    flushes: bool
    """Whether zlib was flushed before it was finished, as Python's gzip does in text mode."""
    head: bytes
    """A member's bytes before its deflated text, but for the size of a BGZF block."""


class Run(NamedTuple):
    """Members of the input file that follow each other and were made alike; or a stretch that is kept."""

    deflater: int
    """Counted from 1. With 0, the next `size` kept bytes stand for `text_bytes` of text."""
    text_bytes: int
    by_lines: bool
    """Whether each member takes only the whole lines among the next `text_bytes`."""
    size: int
    """The number of members, or of kept bytes."""


class FilePlan(NamedTuple):
    """What it takes to make the input file from its text."""

    size: int
    modified: int
    """In nanoseconds since 1970, or 0 if that is unknown."""
    suffix: bytes
    """What the archive's default name lacks of the file's, such as `.vcf.gz`."""
    is_bgzf: bool
    deflaters: list[Deflater]
    runs: list[Run]
    """Empty if the file was the text."""


class InputFile(NamedTuple):
    """What is known of the file that held the text."""

    md5: bytes = b""
    plan: bytes = b""
    """A packed `FilePlan`, if the file can be made again."""
    kept: list[FrameRef] = []  # noqa: RUF012


class Index(NamedTuple):
    """The list of an archive's blocks, and what is known of its records as a whole."""

    prologue: FrameRef
    blocks: list[BlockEntry]
    contigs: list[ContigTable]
    """Primary, then Luft if the archive has it."""
    text_bytes: int
    malformed_lines: int
    md5: bytes
    dual_records: list[int]
    """By the number of their status."""
    reasons: dict[bytes, int]
    """The records that have one coordinate system only."""
    field_bytes: dict[bytes, int]
    lift_statistics: bytes
    """What the renditions' headers need to know of the records. Empty in a plain archive."""
    field_widths: bytes
    """The widths and types of the fields, for exports that must know them first."""
    unassigned: list[bytes] = []  # noqa: RUF012
    """Never given a meaning: a golden archive has it as the field of a later version."""
    input_file: InputFile = InputFile()

    @property
    def has_spare_prologue(self) -> bool:
        """Whether a second copy of the prologue stands before the index."""
        return len(self.blocks) > 1

    def records_in(self, *kinds: int) -> int:
        """How many records the parts of these kinds hold."""
        return sum(part.records for block in self.blocks for part in block.parts if part.kind in kinds)


def most_index_bytes(archive_bytes: int) -> int:
    """The most that an archive's index may unpack to, so that a small file cannot claim a large one."""
    return min(MAX_INDEX_BYTES, 16 * MIB + 64 * archive_bytes)


def most_file_bytes(text_bytes: int) -> int:
    """The largest file that may be made of a text, so that a small archive cannot claim an endless one."""
    return MIB + 32 * text_bytes
