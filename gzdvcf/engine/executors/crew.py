"""The worker processes, and the pipes that carry the numbers of slots to and from them.

They are plain children rather than `multiprocessing`'s, so the caller's `__main__` is never imported again
and no start method matters.
"""

import os
import selectors
import signal
import subprocess
import sys

from gzdvcf.engine.executors.worker import ORDER, REPLY
from gzdvcf.errors import WorkerError

_PROGRAM = """
import sys
sys.path[:] = sys.argv[5:]
from gzdvcf.engine.executors.worker import serve
serve(*map(int, sys.argv[1:5]))
"""
_PACKAGE_HOME = os.path.abspath(os.path.join(__file__, *[os.pardir] * (__name__.count(".") + 1)))

# Every block needs buffers of the same sizes, and faulting their pages in afresh costs as much as parsing
# them. So glibc is told to keep what is freed, and to ask for huge pages. The user's own settings win.
_TUNED_ENVIRONMENT = {
    "GLIBC_TUNABLES": "glibc.malloc.mmap_max=0:glibc.malloc.trim_threshold=268435456:glibc.malloc.hugetlb=1",
    "OPENBLAS_NUM_THREADS": "1",
}


class Crew:
    def __init__(self, arena: int) -> None:
        self._arena = arena
        self._their_orders, self._orders = os.pipe()
        os.set_blocking(self._orders, False)
        self._their_lifeline, self._lifeline = os.pipe()
        self._selector = selectors.DefaultSelector()
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        """By the pipe of each one's replies, whose end is the sign of its death."""

    def __len__(self) -> int:
        return len(self._processes)

    def hire(self) -> None:
        replies, their_replies = os.pipe()
        descriptors = (self._arena, self._their_orders, their_replies, self._their_lifeline)
        try:
            # In a group of its own a worker is not interrupted by Ctrl-C, which is the parent's to handle.
            self._processes[replies] = subprocess.Popen(
                [sys.executable, "-P", "-c", _PROGRAM, *map(str, [*descriptors, *sys.path, _PACKAGE_HOME])],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=descriptors,
                process_group=0,
                env={**_TUNED_ENVIRONMENT, **os.environ},
            )
        except BaseException:
            os.close(replies)
            raise
        finally:
            os.close(their_replies)
        self._selector.register(replies, selectors.EVENT_READ)

    def order(self, slot: int, job_slot: int, map_number: int) -> bool:
        """False if the pipe is full, and some task must be finished first."""
        try:
            os.write(self._orders, ORDER.pack(slot, job_slot, map_number))
        except BlockingIOError:
            return False
        return True

    def finished(self) -> list[int]:
        """Wait until some tasks are done, and give their slots."""
        slots = []
        for key, _ in self._selector.select():
            replies = os.read(key.fd, 64 * REPLY.size)
            if not replies:
                raise _death(self._processes[key.fd].wait())
            slots += [slot for (slot,) in REPLY.iter_unpack(replies)]
        return slots

    def dismiss(self) -> None:
        for process in self._processes.values():
            process.kill()
        for process in self._processes.values():
            process.wait()
        self._selector.close()
        for descriptor in (
            *self._processes,
            self._orders,
            self._their_orders,
            self._lifeline,
            self._their_lifeline,
        ):
            os.close(descriptor)


def _death(status: int) -> WorkerError:
    if status == -signal.SIGKILL:
        return WorkerError(
            "a worker process was killed, most likely for lack of memory. Lower --threads or --memory."
        )
    how = f"with status {status}" if status >= 0 else f"on signal {-status} ({signal.strsignal(-status)})"
    return WorkerError(f"a worker process ended {how}. Try again, or use --threads 1 to do without workers.")
