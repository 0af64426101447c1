"""A stream's recipe, with its operands worked out at each cell."""

from functools import reduce
from typing import NamedTuple

from format.reader.arithmetic import coarsen, mix
from format.reader.cursor import Cursor, require
from format.reader.grid import ABOVE, LEFT, Cell, Grid, History

SPARSE, RANS, MIXED, WIDE = range(4)
DELTA, TERMS, FOLD, FRESH, RECALL = 4, 8, 16, 32, 64


class Clues(NamedTuple):
    outer: list[list[int]]
    """For each clue that is not own, its coarsened value at each cell."""
    own: tuple[int, int] | None
    """An operand and a grain."""

    def outer_hash(self, at: int) -> int:
        return reduce(mix, (values[at] for values in self.outer), 0)

    def with_own(self, hashed: int, history: History, cell: Cell) -> int:
        if self.own is None:
            return hashed
        operand, grain = self.own
        return mix(hashed, coarsen(history.get(operand, cell), grain))


class Recipe(NamedTuple):
    support: list[Cell]
    steps: int
    terms: list[tuple[list[int], int]]
    centre: int
    key: Clues | None
    contexts: list[Clues]

    @property
    def coder(self) -> int:
        return self.steps & 3


def read_clues(outline: Cursor, grid: Grid, support: list[Cell]) -> Clues:
    clues = [(outline.varint(), outline.varint()) for _ in range(outline.varint())]
    own = clues.pop() if clues and clues[-1][0] in (ABOVE, LEFT) else None
    outer = [[coarsen(value, grain) for value in grid.operand(operand, support)] for operand, grain in clues]
    return Clues(outer, own)


def read_recipe(outline: Cursor, grid: Grid, support: list[Cell]) -> Recipe:
    steps = outline.varint()
    require(steps < 2 * RECALL, "an unknown step in a recipe")
    term_count = outline.varint() if steps & TERMS else 0
    terms = [(grid.operand(outline.varint(), support), outline.signed()) for _ in range(term_count)]
    centre = outline.signed() if steps & FOLD else 0
    key = read_clues(outline, grid, support) if steps & RECALL else None
    context_count = 0 if steps & 3 == SPARSE else outline.varint()
    contexts = [read_clues(outline, grid, support) for _ in range(context_count)]
    return Recipe(support, steps, terms, centre, key, contexts)
