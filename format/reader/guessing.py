"""Turns a coder's symbols into residuals, one cell at a time."""

from collections import defaultdict

from format.reader.arithmetic import MASK, top
from format.reader.grid import History
from format.reader.recipe import FRESH, Recipe


class Guesser:
    def __init__(self, recipe: Recipe) -> None:
        self.recipe = recipe
        self.recall = int(recipe.key is not None)
        self.fresh = int(bool(recipe.steps & FRESH))
        self.slot_bits = min(len(recipe.support).bit_length() + 2, 18)
        self.memory: defaultdict[int, int] = defaultdict(int)
        self.next = 0
        self.history = History()
        self.residuals: list[int] = []

    def slot(self) -> int:
        """That of the cell which comes next."""
        key, at = self.recipe.key, len(self.residuals)
        if key is None:
            return 0
        return top(key.with_own(key.outer_hash(at), self.history, self.recipe.support[at]), self.slot_bits)

    def take(self, symbol: int) -> None:
        slot = self.slot()
        if self.recall and symbol == 0:
            residual = self.memory[slot]
        elif self.fresh and symbol == self.recall:
            residual = self.next
        else:
            residual = symbol - self.recall - self.fresh & MASK
        self.memory[slot] = residual
        self.next += residual == self.next
        self.history.add(self.recipe.support[len(self.residuals)], residual)
        self.residuals.append(residual)
