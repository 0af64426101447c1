"""The sections of a table back to lines of text, reading only the sections and columns that are needed."""

from array import array
from collections.abc import Callable, Collection, Sequence
from functools import cached_property, partial
from itertools import accumulate
from operator import add

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines, gather_lines
from gzdvcf.buffers.text_rows import TextRows
from gzdvcf.codecs.section import SectionReader
from gzdvcf.codecs.stream import Stream, Support, SupportPool, filled
from gzdvcf.codecs.stream_decoder import Allowance, StreamDecoder
from gzdvcf.codecs.varint import Reader, check
from gzdvcf.columns.block_sizes import MAX_TILE_LANES
from gzdvcf.columns.column_kinds import FIXED_ORDER, HAPLOTYPES
from gzdvcf.columns.decode.cell_choice import CellChoice
from gzdvcf.columns.decode.cell_cursor import Cursor
from gzdvcf.columns.decode.column_decoder import Column, checked_ids, read_column, read_kind, start_columns
from gzdvcf.columns.decode.haplotype_column import HaplotypeColumn
from gzdvcf.columns.decode.line_printer import Formats, Haplotypes, RecordPrinter, TileCells
from gzdvcf.columns.layouts import Layouts
from gzdvcf.columns.presence import KeyedCells, KeyedRows
from gzdvcf.limits import MAX_BLOCK_BYTES, MAX_COLUMNS, MAX_TABLE_LINES, MAX_TABLE_VALUES

# Values and dictionary bytes for each byte of text: more than any encoding of real lines can need.
_ALLOWANCE_PER_BYTE = 16
_TABS_IN_A_RECORD = 7
_SITE_WORTH = 8
"""The site columns of a record take about as many bytes as so many samples."""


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
        whole = samples is None and not genotypes_only and info_tags is None
        escaped, records, order = self._escaped_lines, rows, None
        if len(escaped):
            from gzdvcf.columns.decode.escaped_lines import interleaving, with_samples

            escaped = escaped if whole else with_samples(escaped, samples, genotypes_only)
            records, order = interleaving(self.escaped_rows, range(len(self)) if rows is None else rows)
        if records is not None and len(records) and not 0 <= records[0] <= records[-1] < self.records:
            raise IndexError("rows must lie in the table")
        lines = Lines()
        if self.records:
            # A genotype that is not there prints as a dot.
            most = self.text_bytes + genotypes_only * self.records * (2 * self.samples + 2)
            text = allocate(most) if rows is None and order is None else Buffer()
            printer = self._printer(records, samples, genotypes_only, info_tags)
            lines = printer.print_lines(text, self._line_bytes(samples), most)
        if order is not None:
            lines = gather_lines(
                [(each.text, each.bounds) for each in map(TextRows.of, (lines, escaped))], order
            )
        check(
            rows is not None or not whole or len(lines.text) == self.text_bytes,
            "a table's text has the wrong length",
        )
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
        gaps = memoryview(Reader(section.text().unpack(5 * count)).numbers(count)).cast("I")
        self._escaped_lines = Lines(section.text().unpack(self.text_bytes))
        check(len(self._escaped_lines) == count and sum(gaps) <= self.records, "escaped lines are misplaced")
        self.escaped_rows = array("i", map(add, accumulate(gaps), range(count)))

    def _read_sites(self, section: SectionReader) -> None:
        """Take the site columns and the layouts from the outline."""
        streams, pool, records = self._streams, self._pool, Support(self.records)
        stored = {index: read_column(streams, pool, lambda: records) for index in FIXED_ORDER}
        self.fixed = [stored[index] for index in sorted(stored)]
        self.info_keys = info_keys = LayoutColumn(streams, pool, records, len(self))
        if self.samples:
            self.formats = LayoutColumn(streams, pool, records, len(self))
        self.info = [
            read_column(streams, pool, partial(info_keys.rows_of, key)) if name.endswith(b"=") else None
            for key, name in enumerate(info_keys.layouts.keys)
        ]
        if self.samples:
            self.tile_lanes = section.outline.number(MAX_TILE_LANES)
            check(self.tile_lanes > 0, "a tile has no samples")

    def _line_bytes(self, samples: Sequence[int] | None) -> int:
        """Roughly how long a printed record is."""
        share = 1 if samples is None else (len(samples) + _SITE_WORTH) / (self.samples + _SITE_WORTH)
        return int(share * self.text_bytes / self.records) + 1

    def _printer(
        self,
        records: "array[int] | memoryview | None",
        samples: Sequence[int] | None,
        genotypes_only: bool,
        info_tags: Collection[bytes] | None,
    ) -> RecordPrinter:
        """Decode the columns that the choice needs, and give a printer over the chosen cells."""
        keys = self.info_keys.layouts.keys
        info = [
            column if info_tags is None or key[:-1] in info_tags else None
            for key, column in zip(keys, self.info, strict=True)
        ]
        formats, tiles = None, {}
        if self.samples and (samples is None or len(samples)):
            formats = Formats(self.formats.layouts, b"GT" if genotypes_only else None)
            tiles = {self.tile(index): lanes for index, lanes in self._lanes_by_tile(samples).items()}
        sampled = [column for tile in tiles for column in tile.start(formats.keys_printed)] if formats else []
        start_columns([*self.fixed, *filter(None, info), *sampled])

        choice = None if records is None else CellChoice(records)
        sites, nothing = choice or CellChoice(), Lines(b"\n")
        rows = self.info_keys.rows
        printer = RecordPrinter(
            sites.support(rows.ids.support),
            [column.cursor(choice) for column in self.fixed],
            rows.layouts,
            sites.stream(rows.ids).values,
            [
                column.cursor(choice) if column else Cursor(nothing, sites.support(support))
                for column, support in zip(info, rows.rows_by_key, strict=True)
            ],
        )
        if formats:
            cells = [tile.cells(formats.keys_printed, records, lanes) for tile, lanes in tiles.items()]
            printer.add_samples(
                formats, sites.stream(self.formats.rows.ids).values, cells, _order_of(samples)
            )
        return printer

    def _lanes_by_tile(self, samples: Sequence[int] | None) -> "dict[int, array[int] | None]":
        """For each tile that is needed: its chosen lanes in rising order, or None for all."""
        if samples is None:
            return dict.fromkeys(range(-(-self.samples // self.tile_lanes)))
        if len(set(samples)) < len(samples) or not 0 <= min(samples) <= max(samples) < self.samples:
            raise ValueError("samples must be distinct, and among those of the table")
        tiles: dict[int, array[int]] = {}
        for sample in sorted(samples):
            tiles.setdefault(sample // self.tile_lanes, array("i")).append(sample % self.tile_lanes)
        return dict(tiles)


def _order_of(samples: Sequence[int] | None) -> "array[int] | None":
    """The place of each sample among them all in rising order, or None if they are in that order."""
    rising = sorted(samples or ())
    if rising == list(samples or ()):
        return None
    places = {sample: place for place, sample in enumerate(rising)}
    return array("i", [places[sample] for sample in samples or ()])


class LayoutColumn:
    """The layouts of INFO or of FORMAT."""

    def __init__(self, streams: StreamDecoder, pool: SupportPool, records: Support, lines: int) -> None:
        # Release 1.0.0 could store the layout of an escaped line, which no record has.
        count = streams.section.outline.number(lines)
        keys, members = (streams.unpack(streams.section.text()) for _ in range(2))
        check(count > 0 and keys.count(b"\n") < MAX_COLUMNS, "a table has no layout, or too many keys")
        self.layouts = Layouts(keys.split(b"\n"))
        self.layouts.unpack(Reader(members), count)
        self._streams, self._pool, self._records = streams, pool, records
        self._ids = streams.read(lambda: records) if count > 1 else None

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

    def start(self, keys: set[int]) -> list[Column]:
        """Set the team to decoding any haplotypes among these keys, and give the other columns."""
        columns = [column for key, column in enumerate(self.columns) if key in keys]
        for column in columns:
            if isinstance(column, HaplotypeColumn):
                column.start()
        return [column for column in columns if isinstance(column, Column)]

    def cells(
        self, keys: set[int], rows: "array[int] | memoryview | None", lanes: "array[int] | None"
    ) -> TileCells:
        """The cells of some keys, at the chosen rows and lanes. Only those keys are decoded."""
        choice = CellChoice(rows, lanes)
        omitted = choice.stream(self._cells.omitted) if self._cells.omits else None
        cursors: list[Cursor | None] = [None] * len(self.columns)
        haplotypes: list[Haplotypes | None] = [None] * len(self.columns)
        for key in sorted(keys):
            column: Column | HaplotypeColumn | None = self.columns[key]
            if isinstance(column, HaplotypeColumn):
                phased = CellChoice(rows).stream(Stream(column.rows, column.phased))
                matrix = choice.genotypes(column.rows, column.matrix, self.lanes)
                haplotypes[key] = Haplotypes(matrix, phased, column.escapes is not None)
                column = column.escapes
            cursors[key] = column.cursor(choice) if column else None
        return TileCells(cursors, haplotypes, self.lanes if lanes is None else len(lanes), omitted)

    @cached_property
    def _cells(self) -> KeyedCells:
        return KeyedCells(self._formats, self._streams.stream(self._omitted), self._pool)

    def _support(self, key: int) -> Support:
        self._streams.allowance.spend(self._formats.rows_by_key[key].count * self.lanes // 16)
        support = self._cells.support(key)
        self._streams.allowance.spend(support.count)
        return support
