"""A container's or a batch job's share of a host with 64 CPUs, whose cgroups are files made here."""

import os

import pytest

from gzdvcf.engine import budget, machine
from gzdvcf.engine.executors.interface import SerialExecutor
from gzdvcf.limits import MIB


@pytest.fixture
def host(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(machine, "_OWN_PROCESS", str(tmp_path))
    for name in [name for name in os.environ if name.startswith("SLURM_")]:
        monkeypatch.delenv(name)

    def set_up(files, root="/"):
        files = {
            "cgroup": "4:memory:/job/step\n3:cpuset:/\n2:cpu,cpuacct:/job/step\n0::/job/step",
            "mountinfo": "22 1 8:1 / / rw shared:1 - ext4 /dev/sda1 rw\n"
            f"30 22 0:26 {root} {tmp_path}/v2 rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
            f"31 22 0:27 {root} {tmp_path}/cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
            f"32 22 0:28 {root} {tmp_path}/memory rw - cgroup cgroup rw,memory",
            **files,
        }
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    return set_up


@pytest.mark.parametrize(
    ("files", "root", "cpus"),
    [
        ({"v2/job/step/cpu.max": "200000 100000"}, "/", 2),
        ({"v2/job/step/cpu.max": "max 100000", "v2/job/cpu.max": "250000 100000"}, "/", 3),
        ({"v2/cpu.max": "10000 100000"}, "/job/step", 1),
        ({"v2/cpu.max": "9000000 100000", "v2/other/cpu.max": "100000 100000"}, "/", 64),
        ({"cpu/job/cpu.cfs_quota_us": 200000, "cpu/job/cpu.cfs_period_us": 50000}, "/", 4),
        ({"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100000}, "/", 64),
        ({"cgroup": "", "mountinfo": ""}, "/", 64),
    ],
)
def test_the_least_cpu_quota_counts(host, files, root, cpus):
    host(files, root)
    assert machine.usable_cpus() == cpus


@pytest.mark.parametrize(("value", "cpus"), [("6", 6), ("100", 64), ("", 64), ("0", 64), ("4(x2)", 64)])
def test_slurm_counts(host, monkeypatch, value, cpus):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", value)
    assert machine.usable_cpus() == cpus


@pytest.mark.parametrize(
    ("files", "variables", "size"),
    [
        ({"v2/job/step/memory.max": "max", "v2/job/memory.max": 5 * MIB}, {}, 5 * MIB),
        ({"v2/job/memory.max": 5 * MIB, "v2/job/memory.high": MIB}, {}, MIB),
        ({"memory/job/step/memory.limit_in_bytes": MIB}, {}, MIB),
        ({"memory/memory.limit_in_bytes": 2**63 - 4096}, {"SLURM_MEM_PER_NODE": "0"}, None),
        ({}, {"SLURM_MEM_PER_NODE": "500"}, 500 * MIB),
        ({}, {"SLURM_MEM_PER_CPU": "500", "SLURM_CPUS_PER_TASK": "3"}, 1500 * MIB),
    ],
)
def test_the_least_memory_limit_counts(host, monkeypatch, files, variables, size):
    host(files)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert machine.usable_memory() == size


def test_the_default_workers_fit_the_memory_and_a_given_number_stands(host, monkeypatch):
    host({"v2/memory.max": 1024 * MIB})
    counts = []
    monkeypatch.setattr(budget, "open_executor", lambda count, _: counts.append(count) or SerialExecutor())
    for threads in (None, 20):
        with budget.Workers(threads) as workers:
            workers.block_bytes = 16 * MIB
            workers.map(max, 0, [])
    # A worker takes 40 MiB and eight blocks. The parent takes 40 MiB, and 96 for sorting.
    assert counts == [(1024 - 136) // 168, 20]
