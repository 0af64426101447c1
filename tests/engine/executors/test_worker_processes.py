"""How worker processes start and end, whatever the caller does."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from gzdvcf.engine.executors.executor_choice import open_executor
from gzdvcf.errors import WorkerError
from tests.engine.executors import jobs


def test_a_killed_worker_is_an_error_and_nothing_is_left(tmp_path):
    process = psutil.Process()
    before = set(process.children()), process.num_fds()
    with pytest.raises(WorkerError, match=r"killed.*memory"), open_executor(2) as executor:
        list(executor.map(jobs.die_once, tmp_path / "died", range(9)))
    assert (set(process.children()), process.num_fds()) == before


def test_work_goes_on_after_a_worker_has_died(tmp_path):
    with open_executor(2) as executor:
        with pytest.raises(WorkerError):
            list(executor.map(jobs.die_once, tmp_path / "died", range(9)))
        assert list(executor.map(jobs.die_once, tmp_path / "died", range(9))) == list(range(9))


def test_an_executor_that_is_dropped_leaves_nothing():
    process = psutil.Process()
    before = set(process.children()), process.num_fds()
    assert list(open_executor(2).map(jobs.add, 1, range(4))) == [1, 2, 3, 4]
    assert (set(process.children()), process.num_fds()) == before


def run_script(body, **options):
    imports = (
        "from gzdvcf.engine.executors.executor_choice import *; from tests.engine.executors import jobs\n"
    )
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


def test_a_fork_of_the_caller_has_workers_of_its_own():
    body = """
import os
from gzdvcf.errors import WorkerError

def check(first):
    for number, (text, _) in enumerate(executor.map(jobs.build_in_place, 300_000, range(first, first + 30))):
        assert set(bytes(text)) == {first + number}

with open_executor(2) as executor:
    begun = executor.map(jobs.build_in_place, 300_000, range(200, 210))
    next(begun)
    kept, _ = next(begun)
    reader, writer = os.pipe()
    if child := os.fork():
        del kept
        assert len(list(begun)) == 8
        check(0)
        os.write(writer, b"!")
        assert os.waitpid(child, 0)[1] == 0
        check(50)
    else:
        check(100)
        os.read(reader, 1)
        assert set(bytes(kept)) == {201}
        try:
            next(begun)
        except WorkerError:
            pass
        else:
            raise SystemExit("it took its parent's result")
"""
    assert run_script(body).wait(timeout=60) == 0


@pytest.mark.parametrize("start", ["", ANOTHER_THREAD], ids=["forked", "afresh"])
def test_the_standard_streams_may_be_closed(start):
    body = """
import os
os.closerange(0, 3)
with open_executor(2) as executor:
    assert list(executor.map(jobs.add, 1, range(4))) == [1, 2, 3, 4]
os._exit(0)
"""
    assert run_script(start + body).wait(timeout=60) == 0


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


@pytest.mark.parametrize("start", ["", ANOTHER_THREAD], ids=["forked", "afresh"])
@pytest.mark.parametrize("limit", [100 << 30, 2 << 30, 1 << 20])
def test_a_limit_on_file_size_leaves_the_workers_or_says_why_not(start, limit):
    body = f"""
import os, resource
resource.setrlimit(resource.RLIMIT_FSIZE, ({limit},) * 2)
with open_executor(8) as executor:
    assert list(executor.map(jobs.add, 1, range(40))) == list(range(1, 41))
    print(os.getpid() in executor.map(jobs.process_id, None, range(4)))
"""
    with run_script(start + body, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as script:
        out, err = script.communicate(timeout=60)
    is_alone = limit < 1 << 30
    assert (out, err.count(b"`ulimit -f` is under 1 GiB")) == (b"%r\n" % is_alone, is_alone)
