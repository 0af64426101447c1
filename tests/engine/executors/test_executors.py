"""What every executor promises."""

import os
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import numpy
import pytest

from gzdvcf.buffers.buffer import as_buffer
from gzdvcf.engine.budget import Workers
from gzdvcf.engine.executors.executor_choice import open_executor
from gzdvcf.errors import InputError, UsageError
from tests.engine.executors import jobs


@pytest.fixture(scope="module", params=["serial", "processes", "futures"])
def executor(request):
    with ThreadPoolExecutor(2) as threads:
        options = {"serial": (1,), "processes": (2,), "futures": (None, threads)}[request.param]
        with open_executor(*options) as executor:
            yield executor


def test_results_come_in_order(executor):
    assert list(executor.map(jobs.add, 100, range(30))) == list(range(100, 130))
    assert list(executor.map(jobs.add, 100, [])) == []


def test_tasks_are_drawn_only_as_results_are_taken(executor):
    drawn = count()
    results = executor.map(jobs.add, 0, drawn, ahead=3)
    assert [next(results) for _ in range(5)] == [0, 1, 2, 3, 4]
    assert next(drawn) <= 4 + 3


def test_maps_may_overlap_and_be_dropped(executor):
    outer = executor.map(jobs.add, 10, range(9))
    for number, result in enumerate(outer):
        assert result == 10 + number
        assert next(executor.map(jobs.add, result, count(1))) == result + 1


def test_a_context_is_loaded_once_per_worker(executor):
    identities = set(executor.map(jobs.identify, jobs.Costly(), range(40)))
    assert len(identities) == len({process for process, _ in identities})


def test_large_results_stay_right_while_they_are_kept(executor):
    texts = [bytes([number]) * (100_000 + number) for number in range(20)]
    kept = list(executor.map(jobs.repeat, 5, map(as_buffer, texts)))
    kept[0].extend(b"!" * 1000)
    assert [bytes(text) for text in kept] == [texts[0] * 5 + b"!" * 1000, *(text * 5 for text in texts[1:])]


@pytest.mark.parametrize(("size", "count"), [(10, 20), (300_000, 40), (51_000_000, 2)])
def test_results_built_in_place_are_not_overwritten(executor, size, count):
    kept = {}
    for number, result in enumerate(executor.map(jobs.build_in_place, size, range(count))):
        if number % 2:
            kept[number] = result
    for number, (text, note) in kept.items():
        assert bytes(text) == bytes([number]) * (size + (number % 3 == 0))
        assert bytes(note) == bytes([number]) * 100


def test_arrays_travel_too(executor):
    arrays = [numpy.arange(100_000) + number for number in range(8)]
    assert numpy.array_equal(list(executor.map(numpy.multiply, 2, arrays)), numpy.array(arrays) * 2)


@pytest.mark.parametrize("error", [InputError("bad"), KeyError("bad")])
def test_an_error_is_raised_in_its_turn(executor, error):
    results = executor.map(jobs.fail_at, (3, error), range(9))
    assert [next(results) for _ in range(3)] == [0, 1, 2]
    with pytest.raises(type(error), match="bad"):
        next(results)


def test_one_task_starts_no_process():
    with open_executor(2) as executor:
        assert next(executor.map(jobs.identify, jobs.Costly(), [0]))[0] == os.getpid()


def test_nonsense_is_a_usage_error():
    with pytest.raises(UsageError, match="at least 1"):
        Workers(0)
    with pytest.raises(UsageError, match="not a scheduler"):
        open_executor(None, 5)
