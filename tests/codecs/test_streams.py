"""Every step of a recipe, under every coder, whether or not the search would choose it."""

import random
from array import array

import pytest

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.codecs.predictors.context import ABOVE, EXACT, FINEST, LANE, LEFT, ROW, ZERO_TEST
from gzdvcf.codecs.predictors.linear import UNIT
from gzdvcf.codecs.recipe import MIXED, RANS, SPARSE, Recipe, stream_operand
from gzdvcf.codecs.section import SectionReader, SectionWriter
from gzdvcf.codecs.stream import CHANGE, NEXT, VALUE, Stream, Support
from gzdvcf.codecs.stream_decoder import Allowance, StreamDecoder
from gzdvcf.codecs.stream_encoder import StreamEncoder
from gzdvcf.errors import DamagedArchiveError

EARLIER = stream_operand(0, VALUE)


def packed(values):
    buffer = Buffer()
    buffer.extend(array("i", values).tobytes())
    return buffer


def unpacked(buffer):
    return memoryview(buffer).cast("i").tolist()


def stored(streams, level="default", recipe=None):
    """The section, with the last stream forced to take `recipe`."""
    encoder = StreamEncoder(SectionWriter(level))
    for stream in streams[:-1] if recipe else streams:
        encoder.add(stream)
    if recipe:
        encoder.write(streams[-1], recipe)
    return encoder.section.finish({})


def last_stream(section, streams, allowance=1 << 30):
    decoder = StreamDecoder(SectionReader(section), Allowance(allowance))
    numbers = [decoder.read(lambda stream=stream: stream.support) for stream in streams]
    return unpacked(decoder.stream(numbers[-1]).values)


def some_cells(rng, rows, lanes):
    grid = Support(rows, lanes)
    return Support(rows, lanes, packed(cell for cell in unpacked(grid.cells) if rng.random() < 0.9))


DRAWS = {
    "small": lambda rng: rng.randrange(5),
    "skewed": lambda rng: int(rng.expovariate(0.002)) * (rng.random() < 0.4),
    "signed": lambda rng: rng.randrange(-300, 300),
    "extreme": lambda rng: rng.choice([0, -1, -2, 2**31 - 1, -(2**31), rng.randrange(-(2**31), 2**31)]),
}
STEPS = {
    "plain": Recipe(),
    "delta": Recipe(delta=True, centre=3),
    "terms": Recipe(terms=((EARLIER, UNIT), (stream_operand(0, NEXT), -UNIT), (ROW, 77777)), centre=-9),
    "fresh": Recipe(fresh=True),
    "recall": Recipe(recall=((EARLIER, EXACT), (ABOVE, 2))),
    "all": Recipe(delta=True, terms=((LANE, UNIT),), centre=0, fresh=True, recall=()),
}
CODERS = {
    "sparse": (SPARSE, ()),
    "rans": (RANS, ()),
    "rans-outer": (RANS, (((EARLIER, FINEST), (LANE, 3)),)),
    "rans-own": (RANS, (((stream_operand(0, CHANGE), ZERO_TEST), (ABOVE, 2)),)),
    "rans-too-many-tables": (RANS, (((ROW, FINEST), (LANE, FINEST), (LEFT, FINEST)),)),
    "mixed": (MIXED, (((EARLIER, EXACT),), ((ROW, EXACT), (LEFT, 3)), ((ABOVE, EXACT),))),
}


@pytest.mark.parametrize("coder", CODERS)
@pytest.mark.parametrize("steps", STEPS)
def test_any_values_come_back_by_any_recipe(steps, coder):
    recipe = STEPS[steps]._replace(coder=CODERS[coder][0], contexts=CODERS[coder][1])
    rng = random.Random(f"{steps} {coder}")
    for draw in DRAWS.values():
        for rows, lanes in ((1, 1), (40, 1), (500, 5)):
            supports = [some_cells(rng, rows, lanes) for _ in range(2)]
            streams = [Stream(s, packed(draw(rng) for _ in range(s.count))) for s in supports]
            assert last_stream(stored(streams, recipe=recipe), streams) == unpacked(streams[1].values)


def test_a_stream_is_seen_at_other_cells_and_from_a_wider_grid():
    stream = Stream(Support(4, 1, packed([0, 2, 3])), packed([5, 7, 20]))
    assert unpacked(stream.seen_from(Support(4), VALUE)) == [5, 0, 7, 20]
    assert unpacked(stream.seen_from(Support(4), CHANGE)) == [5, 0, 2, 13]
    assert unpacked(stream.seen_from(Support(4), NEXT)) == [7, 0, 20, 0]
    assert unpacked(stream.seen_from(Support(4, 2), VALUE)) == [5, 5, 0, 0, 7, 7, 20, 20]


RELATIONS = {
    "a sum": lambda a, b, i: a[i] + b[i],
    "a multiple": lambda a, b, i: 15 * a[i],
    "any function": lambda a, b, i: pow(7, a[i], 1_000_003),
    "the next value": lambda a, b, i: b[(i + 1) % len(b)] - 1,
    "a running count": lambda a, b, i: 1000 + 3 * i,
}


@pytest.mark.parametrize("level", ["default", "best"])
@pytest.mark.parametrize("relation", RELATIONS)
def test_the_search_finds_what_earlier_streams_imply(relation, level):
    rng, count = random.Random(3), 20_000
    a, b = ([rng.randrange(200) for _ in range(count)] for _ in range(2))
    implied = [RELATIONS[relation](a, b, i) for i in range(count)]
    support = Support(count)
    streams = [Stream(support, packed(values)) for values in (a, b, implied)]
    section = stored(streams, level)
    assert last_stream(section, streams) == implied
    # Coded alone, each of these would take about eight bits a value.
    assert 8 * (len(section) - len(stored(streams[:2], level))) < count


@pytest.mark.parametrize("level", ["fast", "default", "best"])
def test_noise_costs_little_more_than_its_entropy(level):
    rng, support = random.Random(4), Support(30_000)
    streams = [Stream(support, packed(rng.randrange(64) for _ in range(30_000))) for _ in range(3)]
    assert len(stored(streams, level)) < 1.03 * 3 * 30_000 * 6 / 8


def test_a_stream_past_the_allowance_is_refused():
    streams = [Stream(Support(1000), packed([1] * 1000))]
    with pytest.raises(DamagedArchiveError, match="more than its text could need"):
        last_stream(stored(streams), streams, allowance=999)
