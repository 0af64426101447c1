"""The rANS coder: static tables, chosen by a context."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise

from format.reader.arithmetic import MASK, coarsen
from format.reader.cursor import Cursor, require
from format.reader.grid import History
from format.reader.guessing import Guesser
from format.reader.recipe import WIDE, Clues
from format.reader.section import Section


def ranks(values: Iterable[object]) -> list[int]:
    seen: dict[object, int] = {}
    return [min(seen.setdefault(value, len(seen)), 255) for value in values]


def outer_classes(clues: Clues, cells: int) -> list[int]:
    classes = [0] * cells
    for values in clues.outer:
        classes = ranks(zip(classes, ranks(values), strict=True))
    return classes


def letter_groups(clues: Clues, bases: list[int]) -> list[int]:
    coarse = [coarsen(base, clues.own[1]) if clues.own else 0 for base in bases]
    return list(accumulate((int(before != after) for before, after in pairwise(coarse)), initial=0))


def read_alphabet(side: Cursor) -> tuple[list[int], list[int]]:
    """The letters' bases and widths."""
    steps, widths = [], []
    for _ in range(side.varint() + 1):
        step, wide = divmod(side.varint(), 2)
        steps.append(step)
        widths.append(side.varint() if wide else 0)
    return [base & MASK for base in accumulate(steps)], widths


def read_table(side: Cursor, letters: int, precision: int) -> list[int]:
    """Where each letter's range of slots starts, and where the last one ends."""
    grades = [0] * letters
    if length := side.varint():
        first = side.varint()
        require(first + length <= letters, "a table has unknown letters")
        grades[first : first + length] = [side.varint() for _ in range(length)]
    grades[0] += not any(grades)
    weights = [grade if grade < 2 else (2 + (grade & 1)) << (grade >> 1) >> 1 for grade in grades]
    spare, total = (1 << precision) - (letters - grades.count(0)), sum(weights)
    frequencies = [weight and 1 + weight * spare // total for weight in weights]
    frequencies[grades.index(max(grades))] += (1 << precision) - sum(frequencies)
    return list(accumulate(frequencies, initial=0))


def lowest_bits_first(data: bytes) -> Iterator[int]:
    return (byte >> place & 1 for byte in data for place in range(8))


def decode_rans(section: Section, guesser: Guesser) -> None:
    side, payload = Cursor(section.chunk()), Cursor(section.payload())
    support = guesser.recipe.support
    (clues,) = guesser.recipe.contexts or [Clues([], None)]
    bases, widths = read_alphabet(side)
    precision = side.varint()
    classes, groups = outer_classes(clues, len(support)), letter_groups(clues, bases)
    group_count = groups[-1] + 1
    table_count = (max(classes, default=0) + 1) * group_count
    tables = [read_table(side, len(bases), precision) for _ in range(table_count)]
    words = Cursor(payload.take(2 * side.varint()))
    side.finish()
    raw_bits = lowest_bits_first(payload.rest())
    state_count = 32 if guesser.recipe.coder == WIDE else 4 if len(support) >= 2048 else 1
    states = [words.fixed(4) for _ in range(state_count)]

    earlier_groups = History()
    for at, cell in enumerate(support):
        group = earlier_groups.get(clues.own[0], cell) if clues.own else 0
        starts = tables[classes[at] * group_count + group]
        quotient, slot = divmod(states[at % len(states)], 1 << precision)
        letter = bisect_right(starts, slot) - 1
        state = (starts[letter + 1] - starts[letter]) * quotient + slot - starts[letter]
        states[at % len(states)] = state << 16 | words.fixed(2) if state < 65536 else state
        earlier_groups.add(cell, groups[letter])
        guesser.take(bases[letter] + sum(next(raw_bits) << place for place in range(widths[letter])) & MASK)
    words.finish()
