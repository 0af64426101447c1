"""What a recipe's operands stand for at the cells of one stream, and the steps that use them."""

from collections.abc import Callable

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.codecs.predictors.context import LANE, ROW, Context, classify
from gzdvcf.codecs.predictors.guess import Guesser
from gzdvcf.codecs.predictors.linear import accumulate, add_weighted, fold, unfold
from gzdvcf.codecs.recipe import Clue, Clues, Recipe, is_own, stream_and_view
from gzdvcf.codecs.stream import Stream, Support, changes


class Operands:
    """The values and contexts that recipes can name at the cells of one support, each made once."""

    def __init__(self, support: Support, look: Callable[[int, int], Buffer]) -> None:
        """`look` gives a view of an earlier stream, by its number, at the cells of `support`."""
        self.support = support
        self._look = look
        self._values: dict[int, Buffer] = {}
        self._classes: dict[Clue, Context] = {}

    @classmethod
    def of_streams(cls, support: Support, stream: Callable[[int], Stream]) -> "Operands":
        return cls(support, lambda number, view: stream(number).seen_from(support, view))

    def values(self, operand: int) -> Buffer:
        """The operand's value at each cell. It must not be the stream's own past."""
        found = self._values.get(operand)
        if found is None:
            if operand == LANE:
                found = self.support.lane_numbers()
            elif operand == ROW:
                found = self.support.row_numbers()
            else:
                found = self._look(*stream_and_view(operand))
            self._values[operand] = found
        return found

    def refined(self, context: Context, clue: Clue) -> Context:
        """The classes of `context`, split further by one more clue."""
        if is_own(clue[0]):
            return context.with_own(*clue)
        classes = self._classes.get(clue)
        if classes is None:
            classes = self._classes[clue] = classify(self.values(clue[0]), clue[1])
        return context.crossed_with(classes)

    def classes(self, clues: Clues) -> Context:
        """The clues as a context of classes, which choose a table of rANS."""
        context = Context()
        for clue in clues:
            context = self.refined(context, clue)
        return context

    def hashes(self, clues: Clues) -> Context:
        """The clues as a context of hashes, for the mixer and for recall."""
        context = Context()
        for operand, grain in clues:
            if is_own(operand):
                context = context.with_own(operand, grain)
            else:
                context = context.hashed_with(self.values(operand), grain)
        return context

    def guesser(self, recipe: Recipe) -> Guesser:
        return Guesser(
            self.support, None if recipe.recall is None else self.hashes(recipe.recall), recipe.fresh
        )

    def residuals(self, values: Buffer, recipe: Recipe) -> Buffer:
        """What is left of the values after the recipe's linear steps."""
        if recipe.delta:
            values = changes(values, self.support)
        for operand, weight in recipe.terms:
            values = add_weighted(values, self.values(operand), weight, -1)
        return values if recipe.centre is None else fold(values, recipe.centre)

    def restored(self, residuals: Buffer, recipe: Recipe) -> Buffer:
        """Undo `residuals`, whose buffer may be reused."""
        if recipe.centre is not None:
            unfold(residuals, recipe.centre)
        for operand, weight in recipe.terms:
            residuals = add_weighted(residuals, self.values(operand), weight, 1)
        if recipe.delta:
            accumulate(residuals, self.support)
        return residuals
