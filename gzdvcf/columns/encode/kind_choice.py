"""Chooses how a column is modelled, from the look of a sample of its cells."""

from typing import NamedTuple

from gzdvcf.buffers.lines import Lines
from gzdvcf.codecs.level import Level
from gzdvcf.columns.column_kinds import MAX_ITEM_FIELDS
from gzdvcf.columns.split.cells import Cells
from gzdvcf.columns.split.dictionary import as_literals
from gzdvcf.columns.split.number_splitter import as_shapes, usual_decimals
from gzdvcf.limits import MIB

_SAMPLED_CELLS = 512
_SAMPLED_ENTRIES = 24
_LONGEST_SHAPED_CELL = 160
_INTEGER_LIST = b"\x80,|.\n"
"""The bytes in the shapes of lists of integers."""
_TABLE_BYTES = range(16 << 10, 32 * MIB)


class ItemSyntax(NamedTuple):
    """How a dictionary's entries are cut into items, and the items into fields."""

    after: int
    """The byte between one item and the next."""
    between: int
    """The byte between an item's fields."""
    fields: int


def shape_scale(cells: Cells, level: Level) -> int | None:
    """The scale for taking the numbers out of the cells, or None if they are better kept whole."""
    size = min(max(len(cells) // 16, 96), _SAMPLED_CELLS)
    sample = cells.sample(size)
    literals = as_literals(sample)[0]
    distinct = len(literals)
    if len(literals.text) > _LONGEST_SHAPED_CELL * distinct:
        return None
    scale = usual_decimals(sample)
    shapes, _, slots = as_shapes(sample, scale)
    if not slots or (distinct == 1 and len(sample) == len(cells)):
        return None
    if len(shapes.text) <= 2 * len(shapes) and len(shapes) <= 2:
        # Plain numbers, perhaps with missing ones. Their sizes mean something, which ids would hide.
        return scale
    if distinct <= 6 or 3 * len(shapes) > distinct:
        return None
    if level != "fast" and not bytes(shapes.text).translate(None, _INTEGER_LIST):
        return scale
    # Cells that often recur are quicker whole. Unless they are integers, they are mostly smaller too.
    wide = cells.sample(8 * size)
    return None if (2 if level == "fast" else 3) * len(as_literals(wide)[0]) <= len(wide) else scale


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
    if text.count(b",") >= 4 * len(sample) and 3 * len(text.translate(None, b"0123456789")) <= len(text):
        return ItemSyntax(ord(","), ord("|"), 1)
    return None
