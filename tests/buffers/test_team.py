import _thread
import threading

import pytest

from gzdvcf.buffers.team import Call, Team, current_team


def test_a_team_is_current_only_within_its_statement_and_its_thread():
    seen = []
    with Team(2) as team:
        other = threading.Thread(target=lambda: seen.append(current_team().helpers))
        other.start()
        other.join()
        assert current_team() is team
    assert (seen, current_team().helpers) == ([0], 0)


def test_jobs_run_beside_each_other():
    """Neither could end alone."""
    barrier = threading.Barrier(2, timeout=30)
    with Team(1) as team:
        jobs = [Call(barrier.wait) for _ in range(2)]
        for job in jobs:
            team.submit(job)
    assert sorted(job.result for job in jobs) == [0, 1]


@pytest.mark.parametrize("helpers", [0, 2])
def test_an_error_is_raised_for_whoever_waits(helpers):
    with Team(helpers) as team:
        failing, sound = Call(int, "x"), Call(int, "7")
        team.submit(failing)
        team.wait(sound)
        with pytest.raises(ValueError, match="invalid literal"):
            team.wait(failing)
    assert sound.result == 7


def test_the_work_is_done_though_no_thread_can_start(monkeypatch):
    def refuse(*_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(_thread, "start_new_thread", refuse)
    with Team(2) as team:
        job = Call(sum, [1, 2])
        team.wait(job)
    assert job.result == 3
