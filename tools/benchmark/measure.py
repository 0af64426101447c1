"""Running one command, and reading its cost from Linux's /proc."""

import contextlib
import os
import resource
import select
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

_SAMPLE_SECONDS = 0.025


class CommandError(Exception):
    """A command ended with a status other than 0."""


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    """Of the process and all its children."""
    parent_cpu_seconds: float
    peak_bytes: int
    """The most that all its processes held at once: their private memory, and the memory that they share.
    Pages of mapped files, such as a FASTA, are left out."""
    bytes_read: int

    @property
    def cores(self) -> float:
        return self.cpu_seconds / self.seconds

    @property
    def parent_share(self) -> float:
        return min(self.parent_cpu_seconds / self.cpu_seconds, 1)


def measure(command: Sequence[object], output: Path | None = None, open_files: int | None = None) -> Cost:
    """Standard output goes to `output`, or is discarded."""
    words = [str(word) for word in command]

    def limit_open_files() -> None:
        resource.setrlimit(resource.RLIMIT_NOFILE, (open_files or 0, open_files or 0))

    with open(output or os.devnull, "wb") as stdout, tempfile.TemporaryFile() as stderr:
        start = time.perf_counter()
        with subprocess.Popen(
            words,
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=stderr,
            preexec_fn=limit_open_files if open_files else None,
        ) as process:
            peak = _watch(process.pid)
            seconds = time.perf_counter() - start
            # Until it is waited for, a process that has ended still has its entries in /proc.
            parent_cpu, bytes_read = own_cpu_seconds(process.pid), _field(process.pid, "io", "rchar")
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            stderr.seek(0)
            message = stderr.read().decode(errors="replace")[-500:]
            raise CommandError(f"{' '.join(words)} ended with status {process.returncode}:\n{message}")
    return Cost(seconds, usage.ru_utime + usage.ru_stime, parent_cpu, peak, bytes_read)


def own_cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def _watch(pid: int) -> int:
    """Wait for the process to end, and give its peak memory."""
    ended = os.pidfd_open(pid)
    peak = 0
    try:
        while not select.select([ended], [], [], _SAMPLE_SECONDS)[0]:
            peak = max(peak, _private_bytes(pid) + _shared_bytes(pid))
    finally:
        os.close(ended)
    return peak


def _private_bytes(pid: int, is_child: bool = False) -> int:
    """A child's includes the shared memory that it maps. Its parent's view of that is not counted again."""
    try:
        threads = Path(f"/proc/{pid}/task").iterdir()
        children = [int(child) for thread in threads for child in (thread / "children").read_text().split()]
    except OSError:
        return 0
    kilobytes = _field(pid, "status", "RssAnon") + is_child * _field(pid, "status", "RssShmem")
    return 1024 * kilobytes + sum(_private_bytes(child, is_child=True) for child in children)


def _shared_bytes(pid: int) -> int:
    """A shared file that is only read and written counts in no process, so it is found by its descriptor."""
    sizes = {}
    with contextlib.suppress(OSError):
        for descriptor in os.scandir(f"/proc/{pid}/fd"):
            with contextlib.suppress(OSError):
                if os.readlink(descriptor).startswith("/memfd:"):
                    status = descriptor.stat()
                    sizes[status.st_ino] = status.st_blocks * 512
    return sum(sizes.values())


def _field(pid: int, file: str, name: str) -> int:
    try:
        return int(Path(f"/proc/{pid}/{file}").read_text().split(f"{name}:")[1].split()[0])
    except (OSError, IndexError):
        return 0
