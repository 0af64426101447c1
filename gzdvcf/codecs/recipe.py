"""A stream's recipe: all that a decoder must know of how the encoder chose to predict and code it."""

from typing import NamedTuple

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.codecs.coders.mixed_integers import MAX_CONTEXTS
from gzdvcf.codecs.predictors.context import ABOVE, EXACT, FIRST_STREAM, LEFT
from gzdvcf.codecs.varint import Reader, check, write_number, write_signed

SPARSE, RANS, MIXED = range(3)
"""Coders."""

_DELTA, _TERMS, _FOLD, _FRESH, _RECALL = (4 << bit for bit in range(5))
_MAX_OPERANDS = 8
_VIEWS = 4

Clue = tuple[int, int]
"""An operand, and the grain at which it is seen."""
Clues = tuple[Clue, ...]
"""One context. Only its last clue may be the stream's own past."""


def stream_operand(number: int, view: int) -> int:
    """The operand that stands for this view of stream `number`."""
    return FIRST_STREAM + number * _VIEWS + view


def stream_and_view(operand: int) -> tuple[int, int]:
    return divmod(operand - FIRST_STREAM, _VIEWS)


def is_own(operand: int) -> bool:
    """Whether the operand is an earlier value of the stream itself."""
    return operand in (ABOVE, LEFT)


class Recipe(NamedTuple):
    """The steps that predict a stream, and its coder. The encoder applies them from the top down."""

    delta: bool = False
    terms: tuple[tuple[int, int], ...] = ()
    """Operands to subtract, each with its weight."""
    centre: int | None = None
    """Where set, values are folded around it."""
    fresh: bool = False
    recall: Clues | None = None
    coder: int = RANS
    contexts: tuple[Clues, ...] = ()

    def streams_needed(self) -> list[int]:
        """The numbers of the streams that must be decoded first."""
        pairs = [*self.terms, *(self.recall or ()), *(clue for clues in self.contexts for clue in clues)]
        return [stream_and_view(operand)[0] for operand, _ in pairs if operand >= FIRST_STREAM]


def write_recipe(out: Buffer, recipe: Recipe, number: int) -> None:
    """Append the recipe of stream `number`. It names other streams by how far back they are."""
    steps = (
        _DELTA * recipe.delta
        + _TERMS * bool(recipe.terms)
        + _FOLD * (recipe.centre is not None)
        + _FRESH * recipe.fresh
        + _RECALL * (recipe.recall is not None)
    )
    write_number(out, recipe.coder + steps)
    if recipe.terms:
        write_number(out, len(recipe.terms))
        for operand, weight in recipe.terms:
            write_number(out, _mirrored(operand, number))
            write_signed(out, weight)
    if recipe.centre is not None:
        write_signed(out, recipe.centre)
    if recipe.recall is not None:
        _write_clues(out, recipe.recall, number)
    if recipe.coder >= RANS:
        write_number(out, len(recipe.contexts))
        for clues in recipe.contexts:
            _write_clues(out, clues, number)


def read_recipe(reader: Reader, number: int) -> Recipe:
    """Undo `write_recipe`, and refuse what the format does not allow."""
    steps = reader.number(127)
    coder = steps & 3
    check(coder <= MIXED, "a stream has an unknown coder")
    terms: tuple[tuple[int, int], ...] = ()
    if steps & _TERMS:
        terms = tuple(
            (_read_operand(reader, number), reader.signed()) for _ in range(reader.number(_MAX_OPERANDS))
        )
        check(not any(is_own(operand) for operand, _ in terms), "a stream is its own term")
    centre = reader.signed() if steps & _FOLD else None
    recall = _read_clues(reader, number) if steps & _RECALL else None
    contexts: tuple[Clues, ...] = ()
    if coder == MIXED:
        contexts = tuple(_read_clues(reader, number) for _ in range(reader.number(MAX_CONTEXTS)))
    elif coder == RANS and reader.number(1):
        contexts = (_read_clues(reader, number),)
        check(all(grain != EXACT for _, grain in contexts[0]), "a table is chosen by an exact value")
    return Recipe(bool(steps & _DELTA), terms, centre, bool(steps & _FRESH), recall, coder, contexts)


def _mirrored(operand: int, number: int) -> int:
    """From counting streams forwards to counting back from stream `number`, or the reverse."""
    if operand < FIRST_STREAM:
        return operand
    stream, view = stream_and_view(operand)
    return stream_operand(number - 1 - stream, view)


def _read_operand(reader: Reader, number: int) -> int:
    return _mirrored(reader.number(stream_operand(number, 0) - 1), number)


def _write_clues(out: Buffer, clues: Clues, number: int) -> None:
    write_number(out, len(clues))
    for operand, grain in clues:
        write_number(out, _mirrored(operand, number))
        write_number(out, grain)


def _read_clues(reader: Reader, number: int) -> Clues:
    clues = tuple(
        (_read_operand(reader, number), reader.number(EXACT)) for _ in range(reader.number(_MAX_OPERANDS))
    )
    check(not any(is_own(operand) for operand, _ in clues[:-1]), "a stream's own past is not its last clue")
    return clues
