import socket
import sys
from itertools import count

import pytest

from gzdvcf.buffers.buffer import as_buffer
from gzdvcf.engine.executors.cluster import dask, futures
from gzdvcf.engine.executors.executor_choice import open_executor
from gzdvcf.errors import InputError, UsageError, WorkerError
from tests.engine.executors import jobs

distributed = pytest.importorskip("distributed")


@pytest.fixture
def executor(address):
    with open_executor(cluster=address) as executor:
        yield executor


def test_a_scheduler_with_no_workers_is_an_error(cluster, monkeypatch):
    cluster.ensure_workers(0)
    monkeypatch.setattr(dask, "WORKER_WAIT_SECONDS", 0.1)
    monkeypatch.setattr(dask, "_POLL_SECONDS", 0.1)
    with open_executor(cluster=cluster.address) as executor, pytest.raises(WorkerError, match="no worker"):
        list(executor.map(jobs.add, 0, [1]))


def test_results_come_in_order_and_work_in_flight_is_bounded(executor):
    drawn = count()
    results = executor.map(jobs.add, 100, drawn)
    assert [next(results) for _ in range(10)] == list(range(100, 110))
    assert next(drawn) <= 9 + 2 * 2


def test_buffers_and_errors_travel(executor):
    assert [bytes(text) for text in executor.map(jobs.repeat, 10**6, [as_buffer(b"ab")])] == [b"ab" * 10**6]
    with pytest.raises(InputError, match="bad"):
        list(executor.map(jobs.fail_at, (1, InputError("bad")), range(3)))


def test_each_worker_loads_the_context_once_from_a_callers_executor(address):
    with distributed.Client(address, set_as_default=False) as client:
        with open_executor(cluster=client.get_executor()) as executor:
            identities = set(executor.map(jobs.identify, jobs.Costly(), range(20)))
        assert len(identities) == len({process for process, _ in identities})
        assert client.status == "running"


def test_a_killed_worker_costs_a_retry(executor, tmp_path):
    assert list(executor.map(jobs.die_once, tmp_path / "died", range(9))) == list(range(9))
    assert (tmp_path / "died").exists()


def test_a_path_that_workers_cannot_see(executor, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "local").touch()
    with pytest.raises(WorkerError, match=r"cannot see local.*storage that all workers share"):
        list(executor.map(jobs.read, None, ["local"]))


def test_workers_of_another_version_are_refused(executor, monkeypatch):
    monkeypatch.setattr(futures, "__version__", "0.0")
    with pytest.raises(WorkerError, match="same version"):
        list(executor.map(jobs.add, 0, [1]))


def test_an_unreachable_scheduler(monkeypatch):
    monkeypatch.setattr(dask, "CONNECT_SECONDS", 0.2)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        with pytest.raises(WorkerError, match="no Dask scheduler answered"):
            open_executor(cluster=f"tcp://127.0.0.1:{unanswered.getsockname()[1]}")


@pytest.mark.parametrize("address", ["", "tcp://127.0.0.1", "tcp://:8786", "tcp://127.0.0.1:port"])
def test_a_malformed_address(address):
    with pytest.raises(UsageError, match="tcp://HOST:8786"):
        open_executor(cluster=address)


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(WorkerError, match=r"pip install .*\[dask\]"):
        open_executor(cluster="tcp://127.0.0.1:1")
