"""A table: its site section, a section for each tile of samples, and the lines that they print."""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from format.reader.columns import read_column, read_ids
from format.reader.cursor import Cursor, require
from format.reader.grid import Cell, Grid, one_lane
from format.reader.packed_text import split_lines
from format.reader.section import Section
from format.reader.stream import read_stream


class Layouts(NamedTuple):
    keys: list[bytes]
    rows: list[list[int]]
    """Each record's keys, as places in `keys`."""


def read_layouts(section: Section, grid: Grid, records: list[Cell]) -> Layouts:
    count, keys, members = section.varint(), section.text().split(b"\n"), Cursor(section.text())
    layouts = []
    for _ in range(count):
        steps = [members.signed() + 1 for _ in range(members.varint())]
        layouts.append([total - 1 for total in accumulate(steps)])
    members.finish()
    return Layouts(keys, [layouts[layout] for layout in read_ids(section, grid, records, count)])


def read_tile(section: Section, site: Grid, formats: Layouts, lanes: int) -> list[list[bytes]]:
    """Each record's sample columns."""
    grid, rows = Grid(site), range(len(formats.rows))
    cells = [Cell(row, lane) for row in rows for lane in range(lanes)]
    may_omit = [cell for cell in cells if len(formats.rows[cell.row]) > 1]
    omitted = dict(zip(may_omit, read_stream(section, grid, may_omit), strict=True))
    keys_of = {}
    for cell in cells:
        layout = formats.rows[cell.row]
        keys_of[cell] = layout[: max(len(layout) - omitted.get(cell, 0), 1)]
    columns = [
        read_column(section, grid, [cell for cell in cells if key in keys_of[cell]])
        for key in range(len(formats.keys))
    ]
    section.finish()
    calls = [b":".join(columns[key][cell] for key in keys_of[cell]) for cell in cells]
    return [calls[row * lanes : (row + 1) * lanes] for row in rows]


def read_records(site: Section, tiles: Iterator[bytes], count: int, samples: int) -> list[bytes]:
    grid, records = Grid(), one_lane(count)
    chrom, pos, ref, alt, name, qual, filters, ending = (read_column(site, grid, records) for _ in range(8))
    infos = read_layouts(site, grid, records)
    formats = read_layouts(site, grid, records) if samples else None
    values = [
        read_column(site, grid, [cell for cell in records if key in infos.rows[cell.row]])
        if spelling.endswith(b"=")
        else {}
        for key, spelling in enumerate(infos.keys)
    ]
    lines = []
    for cell in records:
        info = b";".join(infos.keys[key] + values[key].get(cell, b"") for key in infos.rows[cell.row])
        lines.append([*(column[cell] for column in (chrom, pos, name, ref, alt, qual, filters)), info])
    if formats:
        for line, layout in zip(lines, formats.rows, strict=True):
            line.append(b":".join(formats.keys[key] for key in layout))
        lanes = site.varint()
        for first in range(0, samples, lanes):
            tile = read_tile(Section(next(tiles, b"")), grid, formats, min(lanes, samples - first))
            for line, calls in zip(lines, tile, strict=True):
                line += calls
    return [b"\t".join(line) + ending[cell] for line, cell in zip(lines, records, strict=True)]


def read_table(sections: list[bytes], samples: int) -> list[bytes]:
    """The lines, without their line feeds."""
    remaining = iter(sections)
    site = Section(next(remaining, b""))
    size, record_count, escaped_count = site.varint(), site.varint(), site.varint()
    gaps, escaped = (site.text(), site.text()) if escaped_count else (b"", b"")
    lines = read_records(site, remaining, record_count, samples) if record_count else []
    site.finish()
    records_between, at = Cursor(gaps), -1
    for line in split_lines(escaped):
        at += records_between.varint() + 1
        lines.insert(at, line)
    require(sum(len(line) + 1 for line in lines) == size, "a table has the wrong size")
    return lines
