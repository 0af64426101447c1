"""The mixed coder: each symbol as a series of the mixer's decisions."""

from collections import defaultdict

from format.reader.arithmetic import MASK, mix
from format.reader.cursor import Cursor
from format.reader.guessing import Guesser
from format.reader.mixer import Mixer
from format.reader.section import Section


def decode_length(mixer: Mixer, contexts: list[int], usual: int) -> int:
    if mixer.decide(2, 3):
        return usual
    step = 1 if usual == 0 or (usual != 32 and mixer.decide(3, 4)) else -1
    length, node, tries = usual + step, 5 if step == 1 else 10, 1
    while length not in (0, 32):
        if tries in (6, 21):
            mixer.select(contexts, 1 + length)
            node = 1
        if mixer.decide(3, node):
            break
        length, node, tries = length + step, node + 1, tries + 1
    return length


def decode_number(mixer: Mixer, contexts: list[int], usual_length: int) -> int:
    length = decode_length(mixer, contexts, usual_length)
    number = node = min(length, 1)
    for depth in range(length - 1):
        if depth % 4 == 0:
            mixer.select(contexts, mix(length << 24, number))
            node = 1
        bit = mixer.decide(4 + min(depth >> 1, 3), node)
        number, node = 2 * number + bit, 2 * node + bit
    return number


def decode_mixed(section: Section, guesser: Guesser) -> None:
    usual_length = Cursor(section.chunk()).varint()
    recipe = guesser.recipe
    inputs = 1 + len(recipe.contexts) + guesser.recall
    mixer = Mixer(section.payload(), inputs, len(recipe.support), count_limit=255)
    streaks: defaultdict[int, int] = defaultdict(int)
    for at, cell in enumerate(recipe.support):
        slot = guesser.slot()
        streak = streaks[slot]
        contexts = [
            clues.with_own(mix(number << 28, clues.outer_hash(at)), guesser.history, cell)
            for number, clues in enumerate(recipe.contexts, start=1)
        ]
        if guesser.recall:
            contexts.append(mix(15 << 24, guesser.memory[slot]))
        mixer.select([streak, *contexts], 0)
        if guesser.recall and mixer.decide(streak & 1, 1):
            symbol = 0
        elif guesser.fresh and mixer.decide(2, 2):
            symbol = guesser.recall
        else:
            symbol = (
                decode_number(mixer, [0, *contexts], usual_length) + guesser.recall + guesser.fresh & MASK
            )
        if guesser.recall:
            streak = 2 * streak + (symbol == 0) if streak else 1
            streaks[slot] = 8 | streak & 7 if streak > 15 else streak
        guesser.take(symbol)
