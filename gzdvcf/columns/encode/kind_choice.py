"""Chooses how a column is modelled, from the look of a sample of its cells."""

from typing import NamedTuple

from gzdvcf.buffers.lines import Lines
from gzdvcf.codecs.level import Level
from gzdvcf.columns.column_kinds import MAX_ITEM_FIELDS
from gzdvcf.columns.split.cells import Cells
from gzdvcf.columns.split.dictionary import AsLiterals, Parsing, as_literals
from gzdvcf.columns.split.number_splitter import AsShapes, usual_decimals
from gzdvcf.limits import MIB

_SAMPLED_CELLS = 512
_SAMPLED_ENTRIES = 24
_LONGEST_SHAPED_CELL = 160
_INTEGER_LIST = b"\x80,|.\n"
"""The bytes in the shapes of lists of integers."""
_FEW_ENTRIES = 6
_LONG_ITEM = 8
_SHORT_LISTS = range(2, 5)
_TABLE_BYTES = range(16 << 10, 32 * MIB)


class ItemSyntax(NamedTuple):
    """How a dictionary's entries are cut into items, and the items into fields."""

    after: int
    """The byte between one item and the next."""
    between: int
    """The byte between an item's fields."""
    fields: int


class ParsingHint(NamedTuple):
    """How a column was parsed in an earlier table, and what came of it."""

    scale: int | None
    """None for literals."""
    slots: int
    entries_per_cell: float

    def parsing(self, cells: Cells) -> Parsing:
        return AsLiterals(cells) if self.scale is None else AsShapes(cells, self.scale, self.slots)

    def still_fits(self, entries: int, cells: int) -> bool:
        """Whether the dictionary that it led to is not far larger than before."""
        return entries <= 2 * self.entries_per_cell * cells + _FEW_ENTRIES


def parsing_of(cells: Cells, level: Level) -> Parsing:
    """The job that takes the numbers out of the cells, unless they are better kept whole."""
    if len(cells) <= _SAMPLED_CELLS and cells.are_alike():
        return AsLiterals(cells)
    size = min(max(len(cells) // 16, 96), _SAMPLED_CELLS)
    sample = cells.sample(size)
    literals = as_literals(sample)[0]
    distinct = len(literals)
    if len(literals.text) > _LONGEST_SHAPED_CELL * distinct:
        return AsLiterals(cells)
    scale = usual_decimals(sample)
    shapes, _, slots = AsShapes(sample, scale).now()
    if not slots or (distinct == 1 and len(sample) == len(cells)):
        return AsLiterals(cells)
    if len(shapes.text) <= 2 * len(shapes) and len(shapes) <= 2:
        # Plain numbers, perhaps with missing ones. Their sizes mean something, which ids would hide.
        return AsShapes(cells, scale, len(slots))
    if distinct <= _FEW_ENTRIES or 3 * len(shapes) > distinct:
        return AsLiterals(cells)
    if level == "fast" or bytes(shapes.text).translate(None, _INTEGER_LIST):
        # Cells that often recur are quicker whole. Unless they are integers, they are mostly smaller too.
        wide = as_literals(cells.sample(_wide_sample(cells, size)))
        if (2 if level == "fast" else 3) * len(wide[0]) <= len(wide[1]) // 4 or (
            level != "fast" and _items_recur(wide[0])
        ):
            return AsLiterals(cells)
    return AsShapes(cells, scale, len(slots))


def _wide_sample(cells: Cells, size: int) -> int:
    return max(8 * size, min(len(cells) // 16, 1 << 14))


def _items_recur(entries: Lines) -> bool:
    """Whether the entries list long numbers that come from a small stock, as rounded fractions do."""
    text = bytes(memoryview(entries.text)[: 1 << 18])
    items = text.replace(b"\n", b",").split(b",")
    is_listed = len(items) >= 2 * text.count(b"\n") and len(text) >= _LONG_ITEM * len(items)
    return is_listed and 2 * len(set(items)) <= len(items)


def item_syntax(entries: Lines) -> ItemSyntax | None:
    """How to cut a large dictionary of annotations, or of long lists of numbers, into a table."""
    if len(entries.text) not in _TABLE_BYTES:
        return None
    step = max(len(entries) // _SAMPLED_ENTRIES, 1)
    sample = [entries[row][:4096].rstrip(b"\n") for row in range(0, len(entries), step)]
    bars = sorted(entry.partition(b",")[0].count(b"|") for entry in sample)
    usual = bars[len(bars) // 2]
    if 4 <= usual < MAX_ITEM_FIELDS and 4 * bars.count(usual) >= 3 * len(bars):
        # Were most items much shorter than the first, their omitted fields would outnumber the bytes.
        items = entries.text.count(b",") + len(entries)
        return ItemSyntax(ord(","), ord("|"), usual + 1) if items * usual <= 4 * len(entries.text) else None
    text = b",".join(sample)
    commas, lengths = text.count(b","), {entry.count(b",") + 1 for entry in sample}
    are_numbers = 16 * len(text.translate(None, b"0123456789.,-+e")) <= len(text)
    if are_numbers and _items_recur(entries):
        return ItemSyntax(ord(","), ord("|"), 1)
    if are_numbers and len(lengths) == 1 and max(lengths) in _SHORT_LISTS:
        return ItemSyntax(ord(";"), ord(","), max(lengths))
    is_long_list = commas >= 4 * len(sample) and 3 * len(text.translate(None, b"0123456789")) <= len(text)
    return ItemSyntax(ord(","), ord("|"), 1) if is_long_list else None
