"""Columns: a string for each cell of a support."""

import re
from collections.abc import Callable

from format.reader.arithmetic import as_signed
from format.reader.cursor import require
from format.reader.grid import Cell, Grid, one_lane
from format.reader.haplotypes import read_haplotypes
from format.reader.packed_text import split_lines
from format.reader.section import Section
from format.reader.stream import read_stream

Column = dict[Cell, bytes]
SHAPE_PIECE = re.compile(rb"\t(.)|([\x80-\xff])", re.DOTALL)


def read_ids(section: Section, grid: Grid, support: list[Cell], entries: int) -> list[int]:
    return read_stream(section, grid, support) if entries > 1 else [0] * len(support)


def pick(section: Section, grid: Grid, support: list[Cell], dictionary: list[bytes]) -> Column:
    ids = read_ids(section, grid, support, len(dictionary))
    return {cell: dictionary[entry] for cell, entry in zip(support, ids, strict=True)}


def read_literals(section: Section, grid: Grid, support: list[Cell], entries: int) -> Column:
    dictionary = split_lines(section.text())
    require(len(dictionary) == entries, "a dictionary is miscounted")
    return pick(section, grid, support, dictionary)


def print_number(placeholder: int, value: int) -> bytes:
    form, digits = divmod(placeholder - 128, 32)
    sign = b"-" if as_signed(value) < 0 else b""
    magnitude = abs(as_signed(value))
    if form == 0:
        return sign + b"%0*d" % (digits, magnitude)
    whole, fraction = divmod(magnitude, 10**digits)
    decimals = b"%0*d" % (digits, fraction) if digits else b""
    if form == 2:
        decimals = decimals.rstrip(b"0")
    return sign + b"%d" % whole + (b"." + decimals if decimals else b"")


def fill_shape(shape: bytes, values: list[int]) -> bytes:
    remaining = iter(values)
    return SHAPE_PIECE.sub(lambda piece: piece[1] or print_number(piece[2][0], next(remaining)), shape)


def read_shapes(section: Section, grid: Grid, support: list[Cell], entries: int) -> Column:
    shapes = read_literals(section, grid, support, entries)
    wanted = {cell: sum(bool(piece[2]) for piece in SHAPE_PIECE.finditer(shapes[cell])) for cell in support}
    values: dict[Cell, list[int]] = {cell: [] for cell in support}
    for slot in range(section.varint()):
        cells = [cell for cell in support if wanted[cell] > slot]
        for cell, value in zip(cells, read_stream(section, grid, cells), strict=True):
            values[cell].append(value)
    return {cell: fill_shape(shapes[cell], values[cell]) for cell in support}


def read_items(section: Section, grid: Grid, support: list[Cell], entries: int) -> Column:
    size, count, after, between, field_count = (section.varint() for _ in range(5))
    item_grid, items = Grid(), one_lane(count)
    continues = read_stream(section, item_grid, items)
    omitted = read_stream(section, item_grid, items)
    fields = [
        read_column(section, item_grid, [item for item in items if field < field_count - omitted[item.row]])
        for field in range(field_count)
    ]
    text = b"".join(
        bytes([between]).join(field[item] for field in fields if item in field)
        + (bytes([after]) if continues[item.row] else b"\n")
        for item in items
    )
    dictionary = split_lines(text)
    require((len(text), len(dictionary)) == (size, entries), "a table of items is miscounted")
    return pick(section, grid, support, dictionary)


def read_genotypes(section: Section, grid: Grid, support: list[Cell], entries: int) -> Column:
    genotypes, escaped = read_haplotypes(section, grid, support)
    return genotypes | (read_column(section, grid, escaped) if section.varint() else {})


COLUMN_KINDS: dict[int, Callable[[Section, Grid, list[Cell], int], Column]] = {
    0: read_literals,
    1: read_shapes,
    2: read_items,
    3: read_genotypes,
}


def read_column(section: Section, grid: Grid, support: list[Cell]) -> Column:
    entries, kind = divmod(section.varint(), 4)
    return COLUMN_KINDS[kind](section, grid, support, entries)
