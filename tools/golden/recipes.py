"""Recipes written out as SPEC.md says, to force on streams those that the encoder's search would not find."""

from collections.abc import Iterator
from itertools import cycle, product
from typing import Any, NamedTuple
from unittest.mock import patch

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.codecs.stream import Stream
from gzdvcf.codecs.stream_encoder import StreamEncoder
from gzdvcf.codecs.varint import write_number
from gzdvcf.columns.encode.column_encoder import ColumnEncoder

SPARSE, RANS, MIXED, WIDE = range(4)
LANE, ROW, ABOVE, LEFT = range(4)
VALUE, CHANGE, NEXT, NEXT_CHANGE = range(4, 8)
"""The views of the stream just before, as operands."""
ZERO_TEST, FINEST, EXACT = 0, 6, 7
UNIT = 1 << 16

Clues = tuple[tuple[int, int], ...]


class Recipe(NamedTuple):
    delta: bool = False
    terms: tuple[tuple[int, int], ...] = ()
    centre: int | None = None
    fresh: bool = False
    recall: Clues | None = None
    coder: int = RANS
    contexts: tuple[Clues, ...] = ()

    def __bytes__(self) -> bytes:
        steps = [self.delta, bool(self.terms), self.centre is not None, self.fresh, self.recall is not None]
        numbers = [self.coder + sum(4 * is_taken << place for place, is_taken in enumerate(steps))]
        if self.terms:
            numbers += _listed(tuple((operand, _zigzag(weight)) for operand, weight in self.terms))
        if self.centre is not None:
            numbers.append(_zigzag(self.centre))
        if self.recall is not None:
            numbers += _listed(self.recall)
        if self.coder != SPARSE:
            numbers += [len(self.contexts), *(number for clues in self.contexts for number in _listed(clues))]
        packed = Buffer()
        for number in numbers:
            write_number(packed, number)
        return bytes(packed)


def _zigzag(value: int) -> int:
    return 2 * value if value >= 0 else -2 * value - 1


def _listed(pairs: Clues) -> list[int]:
    return [len(pairs), *(number for pair in pairs for number in pair)]


def every_recipe(coders: list[int]) -> Iterator[Recipe]:
    """Each step under each of some coders, over and over."""
    steps = [
        Recipe(),
        Recipe(delta=True, centre=-3),
        Recipe(terms=((CHANGE, UNIT // 2), (ROW, -UNIT)), centre=0),
        Recipe(fresh=True),
        Recipe(fresh=True, recall=((VALUE, EXACT), (ABOVE, 2))),
    ]
    tables: list[tuple[Clues, ...]] = [(), (((NEXT, 1), (LANE, ZERO_TEST), (LEFT, 1)),)]
    contexts: dict[int, list[tuple[Clues, ...]]] = {
        SPARSE: [()],
        RANS: tables,
        MIXED: [(((NEXT_CHANGE, 3), (ABOVE, EXACT)), ((LANE, FINEST),))],
        WIDE: [*tables, (((VALUE, 2),),)],
    }
    codings = [(coder, clues) for coder in coders for clues in contexts[coder]]
    return cycle(
        [step._replace(coder=coder, contexts=clues) for step, (coder, clues) in product(steps, codings)]
    )


def forced_recipes(*coders: int) -> Any:
    """Within this context the ids of columns take every recipe in turn."""
    recipes, add_ids = every_recipe(list(coders)), ColumnEncoder.add_ids

    def add_forced(
        columns: ColumnEncoder, ids: Stream, entries: int, name: bytes, *others: Any, **more: Any
    ) -> None:
        streams: StreamEncoder = columns.streams
        # The first stream of a grid has no other to draw on.
        if entries > 1 and len(streams):
            streams.add_by_recipe(ids, name, bytes(next(recipes)))
        else:
            add_ids(columns, ids, entries, name, *others, **more)

    return patch.object(ColumnEncoder, "add_ids", add_forced)
