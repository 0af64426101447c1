"""The worker processes, and the pipes that carry the numbers of slots to and from them."""

import os
import select
import signal
from contextlib import ExitStack
from typing import NamedTuple

from gzdvcf.engine.executors.starting import Child, start_worker
from gzdvcf.engine.executors.trays import NO_TRAY, ParentTrays, create_trays
from gzdvcf.engine.executors.worker import ORDER, REPLY
from gzdvcf.errors import WorkerError
from gzdvcf.vcf.buffer import Buffer


class _Member(NamedTuple):
    process: Child
    trays: ParentTrays


class Crew:
    def __init__(self, arena: int) -> None:
        self._arena = arena
        self._their_orders, self._orders = os.pipe()
        os.set_blocking(self._orders, False)
        self._their_lifeline, self._lifeline = os.pipe()
        self._poll = select.poll()
        self._members: dict[int, _Member] = {}
        """By the pipe of each one's replies, whose end is the sign of its death."""

    def __len__(self) -> int:
        return len(self._members)

    def hire(self) -> None:
        with ExitStack() as theirs:
            tray_file = create_trays()
            theirs.callback(os.close, tray_file)
            trays = ParentTrays(tray_file)
            replies, their_replies = os.pipe()
            theirs.callback(os.close, their_replies)
            try:
                process = start_worker(
                    [self._arena, self._their_orders, their_replies, self._their_lifeline, tray_file]
                )
            except BaseException:
                os.close(replies)
                raise
            self._members[replies] = _Member(process, trays)
        self._poll.register(replies, select.POLLIN)

    def order(self, slot: int, job_slot: int, map_number: int) -> bool:
        """False if the pipe is full, and some task must be finished first."""
        try:
            os.write(self._orders, ORDER.pack(slot, job_slot, map_number))
        except BlockingIOError:
            return False
        return True

    def finished(self) -> list[tuple[int, list[Buffer] | None]]:
        """Wait until some tasks are done. Gives the slot of each, and its outcome if that came on a tray."""
        done = []
        for descriptor, _ in self._poll.poll():
            process, trays = self._members[descriptor]
            replies = os.read(descriptor, 64 * REPLY.size)
            if not replies:
                raise _death(process.wait())
            for slot, tray in REPLY.iter_unpack(replies):
                done.append((slot, None if tray == NO_TRAY else trays.borrow(tray)))
        return done

    def dismiss(self) -> None:
        for process, _ in self._members.values():
            process.kill()
        for process, _ in self._members.values():
            process.wait()
        for descriptor in (
            *self._members,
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
