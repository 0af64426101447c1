"""Lines cut into their fields' cells, for records that are at hand only as text."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from gzdvcf.buffers.lines import Lines
from gzdvcf.codecs.stream import Stream, Support, SupportPool
from gzdvcf.columns.block_sizes import tile_lanes
from gzdvcf.columns.column_kinds import FIXED_FIELDS
from gzdvcf.columns.presence import KeyedCells, KeyedRows
from gzdvcf.columns.split.cells import Cells
from gzdvcf.columns.split.field_splitter import Tile
from gzdvcf.columns.split.site_splitter import Sites
from gzdvcf.vcf.header import FIRST_SAMPLE_COLUMN, SITE_COLUMNS


class PlacedCells(NamedTuple):
    """A column's cells, where they lie in their grid, and the sample in that grid's first lane."""

    cells: Cells
    support: Support
    first_sample: int = 0


class SplitTable:
    """The columns of some lines by field, as the encoder would cut them.

    Its records are the `lines` that are not escaped. A key that a record repeats has several columns.
    """

    def __init__(self, lines: Lines, samples: int) -> None:
        sites = Sites(lines, samples)
        self.lines = lines
        self.records = sites.records
        self.escaped_rows = sites.escaped_rows
        self.columns: defaultdict[bytes, list[PlacedCells]] = defaultdict(list)
        if not sites.records:
            return
        records, pool = Support(sites.records), SupportPool()
        for field, cells in zip(FIXED_FIELDS, sites.fixed, strict=False):
            self.columns[field].append(PlacedCells(cells, records))
        self.info_keys = info = KeyedRows(sites.info_layouts, Stream(records, sites.info_ids), pool)
        for key, cells, rows in zip(info.layouts.keys, sites.info, info.rows_by_key, strict=True):
            if key.endswith(b"="):
                self.columns[info_field(key)].append(PlacedCells(cells, rows))
        if samples:
            formats = KeyedRows(sites.format_layouts, Stream(records, sites.format_ids), pool)
            lanes = tile_lanes(samples, genotypes_only=False)
            for first in range(0, samples, lanes):
                self._add_tile(sites, formats, first, min(lanes, samples - first))

    def _add_tile(self, sites: Sites, formats: KeyedRows, first: int, lanes: int) -> None:
        tile, pool = Tile(sites, lanes, -1), SupportPool()
        omitted = Stream(pool.across(formats.rows_of_several_keys, lanes), tile.omitted)
        present = KeyedCells(formats, omitted, pool)
        for key, (name, cells) in enumerate(zip(formats.layouts.keys, tile.columns, strict=True)):
            self.columns[b"FORMAT/" + name].append(PlacedCells(cells, present.support(key), first))


def info_field(key: bytes) -> bytes:
    """The name of the field, such as `INFO/AF`, for a key of an INFO layout."""
    return b"INFO/" + key.removesuffix(b"=")


def split_records(lines: Lines, samples: int) -> Iterator[SplitTable]:
    """A table of the lines, then one of those that it escaped, and so on while that makes progress.

    The last table escapes only records that have more keys than any table can hold.
    """
    table = SplitTable(lines, samples)
    yield table
    while table.escaped_rows:
        mended = b"".join(_mended(table.lines[row], samples) for row in table.escaped_rows)
        table = SplitTable(Lines(mended), samples)
        yield table
        if not table.records:
            return


def _mended(line: bytes, samples: int) -> bytes:
    """The record with a column for every sample and no more, and with no field omitted."""
    columns = line.rstrip(b"\r\n").split(b"\t")
    width = FIRST_SAMPLE_COLUMN + samples if samples else SITE_COLUMNS
    columns = columns[:width] + [b"."] * (width - len(columns))
    colons = columns[SITE_COLUMNS].count(b":") if samples else 0
    calls = [call + b":." * (colons - call.count(b":")) for call in columns[FIRST_SAMPLE_COLUMN:]]
    return b"\t".join(columns[:FIRST_SAMPLE_COLUMN] + calls) + b"\n"
