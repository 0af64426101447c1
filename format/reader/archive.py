"""An archive's texts: the original, and each rendition."""

from collections.abc import Iterable, Iterator
from hashlib import md5
from itertools import accumulate
from typing import NamedTuple
from zlib import crc32

import msgpack
import zstandard

from format.reader.container import DATA, HELD, RESTORED, SOURCE_PART, Block, Part, read_container
from format.reader.cross_render import Tagged, both_records
from format.reader.cursor import Cursor, FormatError, require
from format.reader.header import rendition_header
from format.reader.marks import BLANK, LUFT_ONLY, MALFORMED, PRIMARY_ONLY, Mark, read_marks
from format.reader.packed_text import unpack_text
from format.reader.record import LINE_END, Record
from format.reader.rules import Rules, parse_rules
from format.reader.table import read_table

PRIMARY, LUFT = range(2)
KEPT, MADE, REPLACED = range(3)
SINGLE_SYSTEMS = {PRIMARY_ONLY: PRIMARY, LUFT_ONLY: LUFT}
PREFIXES = {PRIMARY_ONLY: b"##primary_only=", LUFT_ONLY: b"##luft_only=", MALFORMED: b"##malformed="}


def joined(lines: Iterable[bytes]) -> bytes:
    return b"".join(line + b"\n" for line in lines)


def patched(line: bytes, patch: bytes) -> bytes:
    source, edits, result = Cursor(line), Cursor(patch), b""
    while not edits.done:
        result += source.take(edits.varint())
        source.take(edits.varint())
        result += edits.chunk()
    return result + source.rest()


class DualRow(NamedTuple):
    stored: bytes
    mark: Mark
    rules: Rules
    was_held: bool

    def record(self, system: int) -> Tagged:
        """A single row has only one, whatever the system."""
        record = Record.parse(self.stored)
        if self.mark.is_dual:
            return both_records(record, self.mark, self.rules)[system]
        return Tagged(
            record, [(b"Lrej=" if self.mark.status == PRIMARY_ONLY else b"Prej=") + self.mark.reason]
        )

    def restored(self, system: int) -> bytes:
        if self.mark.status == BLANK:
            line = b""
        elif self.mark.status == MALFORMED:
            line = self.stored.rstrip(LINE_END)
        else:
            record, added = self.record(system)
            line = record.line(added, self.mark.tail)
        prefix = PREFIXES.get(self.mark.status, b"") if self.was_held else b""
        return patched(prefix + line, self.mark.patch)


class Row(NamedTuple):
    origin: int
    ordinal: int
    """Its place among the lines of the input, from 0. For a line that was made, that of the next."""
    original: bytes
    """With its line feed, if it had one. Empty for a line that was made."""
    dual: DualRow | None


class Archive:
    def __init__(self, data: bytes) -> None:
        try:
            self.read(data)
        except (LookupError, RuntimeError, TypeError, ValueError, zstandard.ZstdError) as error:
            raise FormatError(f"the archive contradicts itself: {error!r}") from error

    def read(self, data: bytes) -> None:
        self.prologue, blocks, self.index, *_ = read_container(data)
        self.is_dual = bool(self.prologue.lift_settings)
        self.given, self.rules = 0, {}
        if self.is_dual:
            self.given, _, rules = msgpack.unpackb(self.prologue.lift_settings)[:3]
            self.rules = parse_rules(rules)
        self.rows = [row for block in blocks for row in self.read_block(block)]
        original = self.original()
        require(len(original) == self.index.text_bytes, "the text has the wrong length")
        require(self.index.md5 in (b"", md5(original).digest()), "the text fails its MD5")

    def read_lines(self, part: Part) -> list[bytes]:
        lines = read_table(part.sections, self.prologue.samples) if part.sections or part.rows else []
        require((len(lines), crc32(joined(lines))) == (part.rows, part.lines_checksum), "a part is damaged")
        return lines

    def read_part(self, part: Part) -> Iterator[tuple[bytes, DualRow | None]]:
        lines = self.read_lines(part)
        if not self.is_dual:
            yield from ((line, None) for line in lines)
            return
        marks = read_marks(part.marks)
        rules = marks.rules | self.rules
        for line, mark in zip(lines, marks.rows, strict=True):
            row = DualRow(line, mark, rules, marks.were_held)
            yield row.restored(self.given - 1) if self.given else patched(line, mark.patch), row

    def read_block(self, block: Block) -> Iterator[Row]:
        parts = {part.kind: self.read_part(part) for part in block.parts}
        layout = unpack_text(block.layout) if block.layout else [block.parts[0].kind] * block.parts[0].rows
        rendered = (next(parts[kind]) for kind in layout)
        ordinal, roles, replaced = block.first_ordinal, bytes(len(layout)), []
        if (source := block.parts[-1]).kind == SOURCE_PART:
            ordinal, packed_roles = msgpack.unpackb(source.marks)[:2]
            roles, replaced = unpack_text(packed_roles), self.read_lines(source)
        left, checksum = block.text_bytes, 0
        for role in roles:
            line, dual = (replaced.pop(0), None) if role == REPLACED else next(rendered)
            text = b"" if role == MADE else line + b"\n"
            yield Row(block.origin, ordinal, text[: max(left, 0)], dual)
            ordinal, left, checksum = ordinal + bool(text), left - len(text), crc32(text, checksum)
        require(checksum == block.text_checksum, "a block is damaged")
        require(left in (0, -1), "a block has the wrong length")

    def held_offset(self, ordinal: int) -> int:
        """Where in the header this header-held line stood."""
        offsets, counts = zip(*(run[:2] for run in self.prologue.held_runs), strict=True)
        return int(next(at for at, end in zip(offsets, accumulate(counts), strict=True) if ordinal < end))

    def original(self) -> bytes:
        header, pieces, written = self.prologue.header, [], 0
        for row in self.rows:
            if row.origin != RESTORED:
                offset = self.held_offset(row.ordinal) if row.origin == HELD else len(header)
                pieces += [header[written:offset], row.original]
                written = offset
        return b"".join([*pieces, header[written:]])

    def line_number(self, row: Row) -> bytes:
        header = self.prologue.header
        offset = len(header) if row.origin == DATA else self.held_offset(row.ordinal)
        return b"%d" % (row.ordinal + 1 + header.count(b"\n", 0, offset))

    def sorted_lines(self, rows: Iterable[tuple[Row, DualRow]], system: int) -> list[bytes]:
        ranks = {name: rank for rank, name in enumerate(self.index.contigs[system][0].split(b"\t"))}
        keyed = []
        for place, (row, dual) in enumerate(rows):
            record, added = dual.record(system)
            if self.prologue.prints_line_numbers and row.origin != RESTORED and row.original:
                record = record._replace(id=self.line_number(row))
            keyed.append((ranks[record.chrom], record.pos, place, record.line(added, 0)))
        return [line for *_, line in sorted(keyed)]

    def plain_line(self, row: Row) -> bytes:
        if not self.prologue.prints_line_numbers:
            return row.original
        columns = row.original.removesuffix(b"\n").split(b"\t")
        is_record = len(columns) >= 8 and columns[0][:1] not in b"#" and columns[1].isdigit()
        if is_record and len(columns[1]) <= 18:
            columns[2] = self.line_number(row)
        return b"\t".join(columns) + b"\n"

    def rendition(self, system: int) -> bytes:
        if not self.is_dual:
            require(system == PRIMARY, "the archive has no Luft coordinates")
            return self.prologue.header + b"".join(map(self.plain_line, self.rows))
        rows = [(row, row.dual) for row in self.rows if row.dual]
        other = LUFT_ONLY if system == PRIMARY else PRIMARY_ONLY
        data = self.sorted_lines(
            (pair for pair in rows if pair[1].mark.status not in (other, MALFORMED, BLANK)), system
        )
        singles = self.sorted_lines(
            (pair for pair in rows if pair[1].mark.status == other), SINGLE_SYSTEMS[other]
        )
        malformed = [dual.stored.rstrip(LINE_END) for _, dual in rows if dual.mark.status == MALFORMED]
        held = [PREFIXES[other] + line for line in singles] + [
            PREFIXES[MALFORMED] + line for line in malformed
        ]
        *meta, columns = rendition_header(self.prologue, self.index, system == LUFT, len(held))
        return joined([*meta, *held, columns, *data])
