"""The sections of a table back to lines of text, reading only the sections and columns that are needed."""

from array import array
from collections.abc import Callable, Collection, Sequence
from functools import cached_property, partial
from itertools import accumulate
from operator import add

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.codecs.section import SectionReader
from gzdvcf.codecs.stream import Stream, Support, filled
from gzdvcf.codecs.stream_decoder import Allowance, StreamDecoder
from gzdvcf.codecs.varint import Reader, check
from gzdvcf.columns.block_sizes import MAX_TILE_LANES
from gzdvcf.columns.column_kinds import FIXED_ORDER, HAPLOTYPES
from gzdvcf.columns.decode.column_decoder import (
    Column,
    HaplotypeColumn,
    checked_ids,
    read_column,
    read_ids,
    read_kind,
)
from gzdvcf.columns.decode.line_printer import Formats, RecordPrinter, TilePrinter
from gzdvcf.columns.layouts import Layouts
from gzdvcf.columns.presence import KeyedCells, KeyedRows, SupportPool
from gzdvcf.limits import MAX_BLOCK_BYTES, MAX_COLUMNS, MAX_TABLE_LINES, MAX_TABLE_VALUES

# Values and dictionary bytes for each byte of text: more than any encoding of real lines can need.
_ALLOWANCE_PER_BYTE = 16
_TABS_IN_A_RECORD = 7


class Table:
    """A stored table, whose columns are decoded as they are needed.

    Its lines are its records, and its escaped lines in their places among them. `read_section` gives a
    section by its number: 0 for the sites, and then one for each tile.
    """

    def __init__(self, read_section: Callable[[int], bytes], samples: int) -> None:
        self.samples = samples
        self._read_section = read_section
        section = SectionReader(read_section(0))
        self.text_bytes = section.outline.number(MAX_BLOCK_BYTES)
        self.records = section.outline.number(self.text_bytes // (_TABS_IN_A_RECORD + 1 + samples))
        self.escaped_rows = array("i")
        self._escaped_lines = Lines()
        escaped = section.outline.number(self.text_bytes)
        check(self.records + escaped <= MAX_TABLE_LINES, "a table has too many lines")
        if escaped:
            self._read_escaped(section, escaped)
        self._streams = StreamDecoder(
            section, Allowance(min(_ALLOWANCE_PER_BYTE * self.text_bytes + 4096, MAX_TABLE_VALUES))
        )
        self._pool = SupportPool()
        self._tiles: dict[int, TileColumns] = {}
        self.tile_lanes = 1
        if self.records:
            self._read_sites(section)
        section.finish()

    def __len__(self) -> int:
        return self.records + len(self.escaped_rows)

    def lines(
        self,
        samples: Sequence[int] | None = None,
        genotypes_only: bool = False,
        rows: "array[int] | memoryview | None" = None,
        info_tags: Collection[bytes] | None = None,
        allocate: Callable[[int], Buffer] = Buffer,
    ) -> Lines:
        """Print the rising `rows`, with the distinct `samples` in their order. None means all.

        The values of other tags than the `info_tags` are not decoded, and may be left empty. `allocate` gives
        the empty buffer for the text.
        """
        escaped, size = self._escaped_lines, self.text_bytes
        whole = samples is None and not genotypes_only and info_tags is None
        if not whole and len(escaped):
            from gzdvcf.columns.decode.escaped_lines import with_samples

            escaped = with_samples(escaped, samples, genotypes_only)
        if not whole:
            # A genotype that is not there prints as a dot.
            size += self.records * (self.samples + 2) + len(escaped.text)
        if not self.records:
            return escaped if rows is None else escaped.take(rows)
        printer = self._printer(samples, genotypes_only, info_tags, size, allocate)
        lines = printer.print_lines(rows, self.escaped_rows, escaped)
        check(rows is not None or not whole or len(lines.text) == size, "a table's text has the wrong length")
        return lines

    def tile(self, index: int) -> "TileColumns":
        if index not in self._tiles:
            lanes = min(self.tile_lanes, self.samples - index * self.tile_lanes)
            self._tiles[index] = TileColumns(
                self._read_section(1 + index), self._streams, self.formats.rows, lanes
            )
        return self._tiles[index]

    def __del__(self) -> None:
        # Columns and streams refer to each other. Only the cycle collector would free them, and late.
        if hasattr(self, "_streams"):
            self._streams.close()
        for tile in getattr(self, "_tiles", {}).values():
            tile.columns.clear()

    def _read_escaped(self, section: SectionReader, count: int) -> None:
        gaps = memoryview(Reader(section.text()(5 * count)).numbers(count)).cast("I")
        self._escaped_lines = Lines(section.text()(self.text_bytes))
        check(len(self._escaped_lines) == count and sum(gaps) <= self.records, "escaped lines are misplaced")
        self.escaped_rows = array("i", map(add, accumulate(gaps), range(count)))

    def _read_sites(self, section: SectionReader) -> None:
        """Take the site columns and the layouts from the outline."""
        streams, pool, records = self._streams, self._pool, Support(self.records)
        stored = {index: read_column(streams, pool, lambda: records) for index in FIXED_ORDER}
        self.fixed = [stored[index] for index in sorted(stored)]
        self.info_keys = info_keys = LayoutColumn(streams, pool, records)
        if self.samples:
            self.formats = LayoutColumn(streams, pool, records)
        self.info = [
            read_column(streams, pool, partial(info_keys.rows_of, key)) if name.endswith(b"=") else None
            for key, name in enumerate(info_keys.layouts.keys)
        ]
        if self.samples:
            self.tile_lanes = section.outline.number(MAX_TILE_LANES)
            check(self.tile_lanes > 0, "a tile has no samples")

    def _printer(
        self,
        samples: Sequence[int] | None,
        genotypes_only: bool,
        info_tags: Collection[bytes] | None,
        size: int,
        allocate: Callable[[int], Buffer],
    ) -> RecordPrinter:
        """Decode the columns that the choice needs, and give a printer over them."""
        formats, tiles = None, []
        if self.samples and (samples is None or len(samples)):
            formats = Formats(
                self.formats.layouts, self.formats.rows.ids.values, b"GT" if genotypes_only else None
            )
            keys = formats.keys_printed
            tiles = [
                self.tile(index).printer(keys, lanes) for index, lanes in self._lanes_by_tile(samples).items()
            ]
        fixed = [column.cursor() for column in self.fixed]
        info = [
            column.cursor() if column and (info_tags is None or key[:-1] in info_tags) else None
            for key, column in zip(self.info_keys.layouts.keys, self.info, strict=True)
        ]
        info_ids = self.info_keys.rows.ids.values
        return RecordPrinter(
            fixed, self.info_keys.layouts, info_ids, info, formats, tiles, len(samples or ()), size, allocate
        )

    def _lanes_by_tile(self, samples: Sequence[int] | None) -> dict[int, list[tuple[int, int]] | None]:
        """For each tile that is needed: its chosen lanes with their places in the output, or None for all."""
        if samples is None:
            return dict.fromkeys(range(-(-self.samples // self.tile_lanes)))
        if len(set(samples)) < len(samples) or not 0 <= min(samples) <= max(samples) < self.samples:
            raise ValueError("samples must be distinct, and among those of the table")
        tiles: dict[int, list[tuple[int, int]]] = {}
        for sample, place in sorted((sample, place) for place, sample in enumerate(samples)):
            tiles.setdefault(sample // self.tile_lanes, []).append((sample % self.tile_lanes, place))
        return dict(tiles)


class LayoutColumn:
    """The layouts of INFO or of FORMAT."""

    def __init__(self, streams: StreamDecoder, pool: SupportPool, records: Support) -> None:
        count = streams.section.outline.number(records.count)
        keys, members = (streams.unpack(streams.section.text()) for _ in range(2))
        check(count > 0 and keys.count(b"\n") < MAX_COLUMNS, "a table has no layout, or too many keys")
        self.layouts = Layouts(keys.split(b"\n"))
        self.layouts.unpack(Reader(members), count)
        self._streams, self._pool, self._records = streams, pool, records
        self._ids = read_ids(streams, count, lambda: records)

    @cached_property
    def rows(self) -> KeyedRows:
        if self._ids is None:
            ids = Stream(self._records, filled(self._records.count, 0))
        else:
            ids = Stream(self._records, checked_ids(self._streams, self._ids, len(self.layouts)))
        self._streams.allowance.spend(self.layouts.cell_total(ids))
        return KeyedRows(self.layouts, ids, self._pool)

    def rows_of(self, key: int) -> Support:
        return self.rows.rows_by_key[key]


class TileColumns:
    """The FORMAT columns of some neighbouring samples."""

    def __init__(self, stored: bytes, sites: StreamDecoder, formats: KeyedRows, lanes: int) -> None:
        section = SectionReader(stored)
        self.lanes = lanes
        self._formats = formats
        self._pool = pool = SupportPool()
        self._streams = streams = sites.apart(sites, section)
        self._omitted = streams.read(lambda: pool.across(formats.rows_of_several_keys, lanes))
        self.columns: list[Column | HaplotypeColumn] = []
        for key in range(len(formats.layouts.keys)):
            entries, kind = read_kind(streams)
            if kind == HAPLOTYPES:
                check(formats.layouts.only_leads(key), "haplotypes are not a sample's first field")
                streams.allowance.spend(formats.rows_by_key[key].count * lanes)
                self.columns.append(HaplotypeColumn(streams, pool, formats.rows_by_key[key], lanes, sites))
            else:
                self.columns.append(Column(streams, pool, partial(self._support, key), entries, kind))
        section.finish()

    def printer(self, keys: set[int], chosen: list[tuple[int, int]] | None) -> TilePrinter:
        """A printer over the columns of these keys. Only they are decoded."""
        cursors = [column.cursor() if key in keys else None for key, column in enumerate(self.columns)]
        return TilePrinter(
            cursors, self.lanes, self._cells.omitted.values if self._cells.omits else None, chosen
        )

    @cached_property
    def _cells(self) -> KeyedCells:
        cells = KeyedCells(self._formats, self._streams.stream(self._omitted), self._pool)
        if cells.omits:
            self._formats.layouts.check_omissions(self._formats.ids, cells.omitted)
        return cells

    def _support(self, key: int) -> Support:
        self._streams.allowance.spend(self._formats.rows_by_key[key].count * self.lanes // 16)
        support = self._cells.support(key)
        self._streams.allowance.spend(support.count)
        return support
