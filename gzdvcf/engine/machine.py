"""What this machine lets the process use. A container or a batch job has only a share of its host."""

import os
from collections.abc import Iterator

from gzdvcf.limits import MIB

_OWN_PROCESS = "/proc/self"
# Version 1 of cgroups has a huge number for "no limit".
_NO_LIMIT = 1 << 60


def usable_cpus() -> int:
    """The fewest CPUs that the affinity, a cgroup's quota and Slurm allow. Part of a CPU counts as one."""
    counts = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    counts += _numbers(os.environ.get("SLURM_CPUS_PER_TASK", ""))
    for folder in _cgroups("cpu"):
        for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            if quota_and_period := _numbers(" ".join(_read(folder, file) for file in files), 2):
                quota, period = quota_and_period
                counts.append(-(-quota // period))
    return min(counts)


def usable_memory() -> int | None:
    """The least bound, in bytes, that a cgroup or Slurm sets on this process and its children together."""
    bounds = [
        size
        for folder in _cgroups("memory")
        for file in ("memory.max", "memory.high", "memory.limit_in_bytes")
        for size in _numbers(_read(folder, file))
    ]
    bounds += [size * MIB for size in _numbers(os.environ.get("SLURM_MEM_PER_NODE", ""))]
    bounds += [size * MIB * usable_cpus() for size in _numbers(os.environ.get("SLURM_MEM_PER_CPU", ""))]
    return min(bounds, default=None)


def _cgroups(controller: str) -> Iterator[str]:
    """The folders of the process's cgroup and of those above it, whose limits hold too, in either version."""
    paths = {}
    for line in _read(_OWN_PROCESS, "cgroup").splitlines():
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            paths["cgroup" if controllers else "cgroup2"] = path
    for line in _read(_OWN_PROCESS, "mountinfo").splitlines():
        mount, _, about = (part.split() for part in line.partition(" - "))
        if about and about[0] in paths and (about[0] == "cgroup2" or controller in about[-1].split(",")):
            # A container may have only its own cgroup mounted.
            root, top = mount[3:5]
            steps = os.path.relpath(paths[about[0]], root).split("/")
            for depth in range(1 if steps[0] in (".", "..") else len(steps) + 1):
                yield os.path.join(top, *steps[:depth])


def _read(folder: str, name: str) -> str:
    """A file's text, or none on a system that lacks it."""
    try:
        with open(os.path.join(folder, name), "rb") as file:
            return os.fsdecode(file.read())
    except OSError:
        return ""


def _numbers(text: str, count: int = 1) -> list[int]:
    """The text as so many positive numbers. Anything else, such as `max` or -1, gives none."""
    words = text.split()
    is_limit = len(words) == count and all(word.isdecimal() and 0 < int(word) < _NO_LIMIT for word in words)
    return list(map(int, words)) if is_limit else []
