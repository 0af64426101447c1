import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import numpy
import psutil
import pytest

from gzdvcf.engine.executors.choice import open_executor
from gzdvcf.errors import InputError, UsageError, WorkerError
from gzdvcf.vcf.buffer import as_buffer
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
    results = executor.map(jobs.add, 0, drawn, in_flight=3)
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
        open_executor(0)
    with pytest.raises(UsageError, match="not a scheduler"):
        open_executor(None, 5)


def test_a_killed_worker_is_an_error_and_nothing_is_left(tmp_path):
    process = psutil.Process()
    before = set(process.children()), process.num_fds()
    with pytest.raises(WorkerError, match=r"killed.*memory"), open_executor(2) as executor:
        list(executor.map(jobs.die_once, tmp_path / "died", range(9)))
    assert (set(process.children()), process.num_fds()) == before


def run_script(body, **options):
    imports = "from gzdvcf.engine.executors.choice import *; from tests.engine.executors import jobs\n"
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    return subprocess.Popen([sys.executable, "-c", imports + body], env=environment, **options)


ANOTHER_THREAD = (
    "import threading, time; threading.Thread(target=time.sleep, args=[99], daemon=True).start()\n"
)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells whether a fork is safe")
@pytest.mark.parametrize(
    ("start", "forks"), [("", True), (ANOTHER_THREAD, False), ("heap = b'x' * 10**8\n", False)]
)
def test_only_a_small_process_of_one_thread_is_forked(start, forks):
    body = f"""
import atexit, os
atexit.register(print, "at exit")
print("unflushed")
reader, writer = os.pipe()
with open_executor(2) as executor:
    commands = set(executor.map(jobs.command_line, None, range(4)))
    assert (commands == {{jobs.command_line(None, None)}}) == {forks}
    os.close(writer)
    assert os.read(reader, 1) == b""
"""
    with run_script(start + body, stdout=subprocess.PIPE) as script:
        assert script.communicate(timeout=60)[0] == b"unflushed\nat exit\n"
    assert script.returncode == 0


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.parametrize("start", ["", ANOTHER_THREAD], ids=["forked", "afresh"])
def test_busy_workers_end_with_their_parent(tmp_path, ending, start):
    body = f"""
import signal
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    with open_executor(2) as executor:
        list(executor.map(jobs.announce_and_hang, {str(tmp_path)!r}, range(9)))
except KeyboardInterrupt:
    pass
"""
    with run_script(start + body, process_group=0, stderr=subprocess.PIPE) as parent:
        wait_until(lambda: len(list(tmp_path.iterdir())) == 2)
        workers = [psutil.Process(int(path.name)) for path in tmp_path.iterdir()]
        os.killpg(parent.pid, ending)
        wait_until(lambda: all(map(is_gone, workers)))
        assert parent.stderr.read() == b""


@pytest.mark.parametrize(
    "limit",
    [
        "RLIMIT_FSIZE, (10**6,) * 2",
        "RLIMIT_NOFILE, (16,) * 2",
        "RLIMIT_AS, (2 * 10**8,) * 2",
        "RLIMIT_AS, (5 * 10**8,) * 2",
    ],
)
def test_work_is_done_under_tight_limits(limit):
    body = f"""
import resource
resource.setrlimit(resource.{limit})
with open_executor(12) as executor:
    assert sum(len(text) for text in executor.map(jobs.repeat, 10**6, [b"a"] * 30)) == 30 * 10**6
"""
    assert run_script(body).wait() == 0
