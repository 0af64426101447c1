"""A worker's view of one stored block: its parts as tables, lines and marks, checked as they are decoded."""

from array import array
from collections.abc import Callable, Collection, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING

from isal.isal_zlib import crc32

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines, gather_lines
from gzdvcf.buffers.row_indices import first_rows, pick_rows, places_by_label, rows_where
from gzdvcf.buffers.text_rows import TextRows
from gzdvcf.codecs.packed_text import unpack_text
from gzdvcf.columns.decode.table_decoder import Table
from gzdvcf.container import schema
from gzdvcf.container.archive_reader import BlockAddress, BlockReader, require
from gzdvcf.container.msgpack_records import unpack_record
from gzdvcf.container.row_kinds import KEPT, MADE, MAIN, PRIMARY_ONLY, REPLACED
from gzdvcf.container.schema import PartDescription, Prologue
from gzdvcf.container.storage import Storage

if TYPE_CHECKING:
    from gzdvcf.dvcf.lift_settings import LiftSettings
    from gzdvcf.dvcf.marks import Marks
    from gzdvcf.vcf.header import Header
    from gzdvcf.vcf.loci import Loci


class Decoding:
    """What any block of an archive needs in order to be decoded. It is sent to each worker once."""

    def __init__(self, name: str, storage: Storage, prologue: Prologue) -> None:
        self.name = name
        self.storage = storage
        self.prologue = prologue
        self.is_dual = bool(prologue.lift_settings)

    def __reduce__(self) -> tuple[object, ...]:
        return Decoding, (self.name, self.storage, self.prologue)

    @cached_property
    def header(self) -> "Header":
        """The input's header, without its held records."""
        from gzdvcf.vcf.header import Header

        header = Header.parse(self.prologue.header)
        require(len(header.samples) == self.prologue.samples, "its samples are miscounted")
        return header

    @cached_property
    def settings(self) -> "LiftSettings":
        from gzdvcf.dvcf.lift_settings import LiftSettings

        return LiftSettings.unpack(self.prologue.lift_settings, self.header)


class StoredBlock:
    """One block, read as far as it is asked for. With `whole`, nearly all of it will be."""

    def __init__(self, decoding: Decoding, address: BlockAddress, *, whole: bool) -> None:
        self.decoding = decoding
        self.reader = BlockReader(decoding.storage, address, whole=whole)
        self.description = self.reader.description
        self.parts = {part.kind: StoredPart(self, part) for part in self.description.rendered}

    @cached_property
    def layout(self) -> bytes:
        layout = unpack_text(self.description.layout, self.description.rows)
        counted = all(layout.count(kind) == part.description.rows for kind, part in self.parts.items())
        require(counted, "its layout does not match its parts")
        return layout

    @cached_property
    def roles(self) -> bytes:
        """The role of each line if records were joined or filled, and else nothing."""
        rows, source = self.description.rows, self.description.source
        if source is None:
            return b""
        roles = unpack_text(unpack_record(schema.SourceMarks, source.marks).roles, rows + source.rows)
        counts = roles.count(KEPT) + roles.count(MADE), roles.count(REPLACED), len(roles)
        require(counts == (rows, source.rows, rows + source.rows), "its roles do not match its parts")
        return roles

    @property
    def lacks_last_newline(self) -> bool:
        """Whether the input's text ended here without one."""
        parts, decoding = self.parts.values(), self.decoding
        is_as_stored = not decoding.is_dual or (
            decoding.settings.given is None
            and not self.description.source
            and not any(part.marks.has_patches() for part in parts)
        )
        size = (
            sum(part.table.text_bytes for part in parts) if is_as_stored else len(self.original_lines().text)
        )
        return size > self.description.text_bytes

    def replaced_lines(self) -> Lines:
        source = self.description.source
        return StoredPart(self, source).lines() if source and source.rows else Lines()

    def find(self, kind: int) -> tuple["StoredPart", "array[int] | None"]:
        """The part that holds the rows of a kind, and which they are if it holds others too."""
        if self.decoding.is_dual and kind in schema.SHARING_KINDS and PRIMARY_ONLY not in self.parts:
            main = self.parts.get(MAIN)
            if main and PRIMARY_ONLY in (kinds := main.marks.kinds()):
                return main, rows_where(kinds, kind)
        require(kind in self.parts, "it lacks a part that the index gives it")
        return self.parts[kind], None

    def original_lines(
        self, stored: Sequence[Lines] | None = None, allocate: Callable[[int], Buffer] = Buffer
    ) -> Lines:
        """The input's lines, the last with a newline. `stored` has each part's lines, if they are at hand."""
        parts, decoding = self.parts.values(), self.decoding
        allocate = allocate if len(parts) == 1 and not self.roles else Buffer
        is_restored = decoding.is_dual and decoding.settings.given is not None
        stored = stored or [part.lines(allocate=Buffer if is_restored else allocate) for part in parts]
        restored = [part.restore(lines, allocate) for part, lines in zip(parts, stored, strict=True)]
        lines = restored[0] if len(restored) == 1 else _gather(restored, places_by_label(self.layout))
        if self.roles:
            places = places_by_label(self.roles.replace(bytes([MADE]), bytes([KEPT])))
            in_source = rows_where(self.roles.replace(bytes([REPLACED]), bytes([KEPT])), KEPT)
            lines = _gather([lines, self.replaced_lines()], pick_rows(places, in_source))
        # The stored lines have just been checked against their own checksum.
        checksum = self.description.parts[0].lines_checksum if lines is stored[0] else crc32(lines.text)
        added_newline = len(lines.text) - self.description.text_bytes
        require(checksum == self.description.text_checksum and added_newline in (0, 1), _WRONG_TEXT)
        return lines


class StoredPart:
    """One part of a block. It keeps no reference to that, so both are freed as soon as they are dropped."""

    def __init__(self, block: StoredBlock, description: PartDescription) -> None:
        self.description = description
        self._decoding = block.decoding
        self._read_section = partial(block.reader.read_section, description)
        self.known_loci: dict[bool, Loci] = {}
        """Those of all its rows, by whether they are cross-rendered, once a query has found them."""

    @cached_property
    def table(self) -> Table:
        return Table(self._read_section, self._decoding.prologue.samples)

    @cached_property
    def marks(self) -> "Marks":
        from gzdvcf.dvcf.marks import Marks

        return Marks.unpack(self.description.marks, self.description.rows)

    def lines(
        self,
        samples: Sequence[int] | None = None,
        genotypes_only: bool = False,
        rows: "array[int] | None" = None,
        info_tags: Collection[bytes] | None = None,
        allocate: Callable[[int], Buffer] = Buffer,
    ) -> Lines:
        """Print stored lines as `Table.lines` does, and check them if all are printed."""
        lines = self.table.lines(samples, genotypes_only, rows, info_tags, allocate)
        require(len(lines) == (self.description.rows if rows is None else len(rows)), _WRONG_TEXT)
        if samples is None and not genotypes_only and rows is None and info_tags is None:
            require(crc32(lines.text) == self.description.lines_checksum, _WRONG_TEXT)
        return lines

    def restore(self, lines: Lines, allocate: Callable[[int], Buffer]) -> Lines:
        if not self._decoding.is_dual:
            return lines
        from gzdvcf.dvcf.rendering.renderer import restore

        return restore(self._decoding.settings, lines, self.marks, allocate)


def _gather(texts: Sequence[Lines], order: "array[int]") -> Lines:
    return gather_lines([(rows.text, rows.bounds) for rows in map(TextRows.of, texts)], order)


def block_rows(block: StoredBlock, kind: int) -> "array[int]":
    """Where each of a part's lines stood in its block."""
    return rows_where(block.layout, kind) if len(block.parts) > 1 else first_rows(block.description.rows)


_WRONG_TEXT = "it decodes to a text that fails its checksum"
