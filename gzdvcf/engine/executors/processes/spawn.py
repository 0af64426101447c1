"""Starts a worker process, as a copy of this one where that is safe, and otherwise afresh.

It is a plain child rather than `multiprocessing`'s, so the caller's `__main__` is never imported again.
In a process group of its own, it is not interrupted by Ctrl-C, which is the parent's to handle.
"""

import gc
import os
import signal
import sys
from contextlib import suppress
from typing import NoReturn, Protocol

from gzdvcf.engine.executors.processes.task_slots import STANDARD_ERROR
from gzdvcf.engine.executors.processes.worker_loop import serve

_PROGRAM = """
import sys
sys.path[:] = sys.argv[2:]
from gzdvcf.engine.executors.processes.worker_loop import serve
serve(*map(int, sys.argv[1].split()))
"""
_PACKAGE_HOME = os.path.abspath(os.path.join(__file__, *[os.pardir] * (__name__.count(".") + 1)))
_MOST_KILOBYTES_TO_COPY = 64_000


class Child(Protocol):
    """What the pool needs of a worker process, however it was started."""

    def kill(self) -> None: ...

    def wait(self) -> int: ...


def start_worker(descriptors: list[int]) -> Child:
    """Start a process that runs `serve` with these descriptors as its arguments."""
    return _Fork(descriptors) if _is_small_and_alone() else _start_afresh(descriptors)


def _is_small_and_alone() -> bool:
    """Whether this process is safe to fork: it has one thread and a small heap.

    Another thread could hold a lock for ever in the copy, and a large heap could end up held twice.
    """
    try:
        with open("/proc/self/status", "rb") as file:
            status = dict(line.split(b":", 1) for line in file)
        return int(status[b"Threads"]) == 1 and int(status[b"RssAnon"].split()[0]) <= _MOST_KILOBYTES_TO_COPY
    except (OSError, KeyError, ValueError):
        return False


def _start_afresh(descriptors: list[int]) -> Child:
    """Start a worker in a new interpreter, which has this one's import path."""
    import subprocess

    return subprocess.Popen(
        [
            sys.executable,
            "-P",
            "-c",
            _PROGRAM,
            " ".join(map(str, descriptors)),
            *map(str, sys.path),
            _PACKAGE_HOME,
        ],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        pass_fds=descriptors,
        process_group=0,
    )


class _Fork:
    """A forked worker. It has the parent's modules already, which spares it most of a short job's time."""

    def __init__(self, descriptors: list[int]) -> None:
        self._status: int | None = None
        others = {*map(int, os.listdir("/proc/self/fd"))} - {*descriptors, STANDARD_ERROR}
        nothing = os.open(os.devnull, os.O_RDWR)
        # A handler of the parent's must never run in the copy.
        blocked = signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
        try:
            self._pid = os.fork()
            if not self._pid:
                _serve_as_fork(descriptors, others, nothing)
        finally:
            os.close(nothing)
            signal.pthread_sigmask(signal.SIG_SETMASK, blocked)

    def kill(self) -> None:
        if self._status is None:
            with suppress(ProcessLookupError):
                os.kill(self._pid, signal.SIGKILL)

    def wait(self) -> int:
        if self._status is None:
            try:
                self._status = os.waitstatus_to_exitcode(os.waitpid(self._pid, 0)[1])
            except ChildProcessError:
                # The caller ignores SIGCHLD, so the status is gone.
                self._status = 0
        return self._status


def _serve_as_fork(descriptors: list[int], others: set[int], nothing: int) -> NoReturn:
    """Shed the parent's signal handlers and other descriptors, serve, and exit.

    None of the parent's objects may be finalised here, so this neither returns nor collects them.
    """
    status = 1
    try:
        gc.freeze()
        os.setpgid(0, 0)
        for number in range(1, signal.NSIG):
            if callable(signal.getsignal(number)):
                signal.signal(number, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_SETMASK, ())
        # Others wait for the parent's pipes to close. The numbers stay taken, since objects still hold them.
        for number in others:
            os.dup2(nothing, number)
        serve(*descriptors)
        status = 0
    finally:
        os._exit(status)
