"""Decodes a stream: its coder, then guessing, then the linear steps."""

from collections.abc import Callable

from format.reader.arithmetic import MASK, as_signed
from format.reader.cursor import Cursor, unzigzag
from format.reader.grid import ABOVE, Cell, Grid, History
from format.reader.guessing import Guesser
from format.reader.mixed import decode_mixed
from format.reader.rans import decode_rans
from format.reader.recipe import DELTA, FOLD, MIXED, RANS, SPARSE, WIDE, Recipe, read_recipe
from format.reader.section import Section


def decode_sparse(section: Section, guesser: Guesser) -> None:
    symbols = [section.signed() & MASK] * len(guesser.recipe.support)
    if exceptions := section.varint():
        numbers, at = Cursor(section.text()), -1
        for usual_before in [numbers.varint() for _ in range(exceptions)]:
            at += usual_before + 1
            symbols[at] = numbers.varint()
        numbers.finish()
    for symbol in symbols:
        guesser.take(symbol)


CODERS: dict[int, Callable[[Section, Guesser], None]] = {
    SPARSE: decode_sparse,
    RANS: decode_rans,
    MIXED: decode_mixed,
    WIDE: decode_rans,
}


def apply_linear_steps(recipe: Recipe, residuals: list[int]) -> list[int]:
    history, values = History(), []
    for at, (cell, residual) in enumerate(zip(recipe.support, residuals, strict=True)):
        value = recipe.centre + unzigzag(residual) if recipe.steps & FOLD else residual
        value += sum(as_signed(operand[at]) * weight + 32768 >> 16 for operand, weight in recipe.terms)
        if recipe.steps & DELTA:
            value += history.get(ABOVE, cell)
        values.append(value & MASK)
        history.add(cell, values[-1])
    return values


def read_stream(section: Section, grid: Grid, support: list[Cell]) -> list[int]:
    recipe = read_recipe(section, grid, support)
    guesser = Guesser(recipe)
    CODERS[recipe.coder](section, guesser)
    return grid.add(support, apply_linear_steps(recipe, guesser.residuals))
