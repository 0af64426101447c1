"""Every step of a recipe, under every coder, whether or not the search would choose it."""

import random
from array import array

import pytest

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.team import Team
from gzdvcf.codecs.coders.rans import allow_vectors
from gzdvcf.codecs.section import SectionReader, SectionWriter
from gzdvcf.codecs.stream import Stream, Support
from gzdvcf.codecs.stream_decoder import Allowance, StreamDecoder
from gzdvcf.codecs.stream_encoder import StreamEncoder
from gzdvcf.errors import DamagedArchiveError
from tools.golden.recipes import (
    ABOVE,
    CHANGE,
    EXACT,
    FINEST,
    LANE,
    LEFT,
    MIXED,
    NEXT,
    RANS,
    ROW,
    SPARSE,
    UNIT,
    VALUE,
    WIDE,
    ZERO_TEST,
    Recipe,
)


def packed(values):
    buffer = Buffer()
    buffer.extend(array("i", values).tobytes())
    return buffer


def unpacked(buffer):
    return memoryview(buffer).cast("i").tolist()


def stored(streams, level="default", recipe=None, hints=None):
    """The section, with the last stream forced to take `recipe`. Each stream's name is its number."""
    encoder = StreamEncoder(SectionWriter(level), {} if hints is None else hints)
    for name, stream in enumerate(streams[:-1] if recipe else streams):
        encoder.add(stream, name)
    if recipe:
        encoder.add_by_recipe(streams[-1], "last", bytes(recipe))
    return encoder.finish({})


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
    "terms": Recipe(terms=((VALUE, UNIT), (NEXT, -UNIT), (ROW, 77777)), centre=-9),
    "fresh": Recipe(fresh=True),
    "recall": Recipe(recall=((VALUE, EXACT), (ABOVE, 2))),
    "all": Recipe(delta=True, terms=((LANE, UNIT),), centre=0, fresh=True, recall=()),
}
CODERS = {
    "sparse": (SPARSE, ()),
    "rans": (RANS, ()),
    "rans-outer": (RANS, (((VALUE, FINEST), (LANE, 3)),)),
    "rans-own": (RANS, (((CHANGE, ZERO_TEST), (ABOVE, 2)),)),
    "rans-too-many-tables": (RANS, (((ROW, FINEST), (LANE, FINEST), (LEFT, FINEST)),)),
    "wide": (WIDE, ()),
    "wide-outer": (WIDE, (((VALUE, FINEST), (LANE, 3)),)),
    "wide-own": (WIDE, (((CHANGE, ZERO_TEST), (ABOVE, 2)),)),
    "mixed": (MIXED, (((VALUE, EXACT),), ((ROW, EXACT), (LEFT, 3)), ((ABOVE, EXACT),))),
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


@pytest.mark.parametrize(
    ("view", "lanes", "seen"),
    [
        (VALUE, 1, [5, 0, 7, 20]),
        (CHANGE, 1, [5, 0, 2, 13]),
        (NEXT, 1, [7, 0, 20, 0]),
        (VALUE, 2, [5, 5, 0, 0, 7, 7, 20, 20]),
    ],
)
def test_a_stream_is_seen_at_other_cells_and_from_a_wider_grid(view, lanes, seen):
    """Less that view of the first, the second is all zeros: its usual symbol is 0, with no exceptions."""
    first = Stream(Support(4, 1, packed([0, 2, 3])), packed([5, 7, 20]))
    recipe = Recipe(terms=((view, UNIT),), coder=SPARSE)
    streams = [first, Stream(Support(4, lanes), packed(seen))]
    outline = SectionReader(stored(streams, recipe=recipe)).outline.rest()
    assert outline.endswith(bytes(recipe) + bytes([0, 0]))


@pytest.mark.parametrize("draw", DRAWS)
@pytest.mark.parametrize("count", [31, 32, 33, 5000, 70_001])
def test_vectors_and_the_portable_loops_make_and_read_the_same_bytes(draw, count):
    rng, support = random.Random(count), Support(count)
    streams = [Stream(support, packed(DRAWS[draw](rng) for _ in range(count))) for _ in range(2)]
    recipe = Recipe(coder=WIDE, contexts=(((VALUE, 2),),))
    by_vectors = stored(streams, recipe=recipe)
    assert last_stream(by_vectors, streams) == unpacked(streams[1].values)
    allow_vectors(False)
    try:
        assert stored(streams, recipe=recipe) == by_vectors
        assert last_stream(by_vectors, streams) == unpacked(streams[1].values)
    finally:
        allow_vectors(True)


RELATIONS = {
    "a sum": lambda a, b, i: a[i] + b[i],
    "the rest of a whole": lambda a, b, i: 1000 - a[i] - b[i],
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


def test_values_that_crowd_into_part_of_a_range_cost_only_that_part():
    rng = random.Random(3)
    values = [rng.choice([0, 5, 11]) * 2**16 + 2**24 + rng.randrange(2**12) for _ in range(20_000)]
    streams = [Stream(Support(len(values)), packed(values))]
    section = stored(streams)
    assert last_stream(section, streams) == values
    # They hold 13.6 bits each, and the range from the least to the greatest takes 19.5.
    assert 8 * len(section) < 17 * len(values)


def test_a_stream_past_the_allowance_is_refused():
    streams = [Stream(Support(1000), packed([1] * 1000))]
    with pytest.raises(DamagedArchiveError, match="more than its text could need"):
        last_stream(stored(streams), streams, allowance=999)


def related(seed, relation, count=20_000):
    rng, support = random.Random(seed), Support(count)
    a, b = ([rng.randrange(200) for _ in range(count)] for _ in range(2))
    return [
        Stream(support, packed(values))
        for values in (a, b, [RELATIONS[relation](a, b, i) for i in range(count)])
    ]


def test_a_hint_is_followed_while_it_keeps_its_promise():
    """The quick level cannot find a multiple for itself, so only the hint can have given it."""
    hints, streams = {}, related(2, "a multiple")
    stored(related(1, "a multiple"), hints=hints)
    hinted = stored(streams, "fast", hints=hints)
    assert last_stream(hinted, streams) == unpacked(streams[2].values)
    assert len(hinted) < len(stored(streams[:2], "fast")) + 50


def test_a_hint_that_no_longer_fits_gives_way_to_a_search():
    hints, streams = {}, related(2, "a running count")
    stored(related(1, "a sum"), hints=hints)
    assert stored(streams, hints=hints) == stored(streams)


def test_a_hint_that_names_a_missing_stream_is_passed_over():
    hints, (_, second, third) = {}, related(1, "a sum")
    stored(related(1, "a sum"), hints=hints)
    encoder = StreamEncoder(SectionWriter("default"), hints)
    encoder.add(second, 1)
    encoder.add(third, 2)
    assert last_stream(encoder.finish({}), [second, third]) == unpacked(third.values)


def test_a_team_makes_the_same_section_and_reads_it():
    streams = related(1, "a sum") + related(2, "any function")
    alone = stored(streams)
    with Team(3):
        assert stored(streams) == alone
        assert last_stream(alone, streams) == unpacked(streams[-1].values)
