"""The worker processes, and the pipes that carry the numbers of slots to and from them."""

import os
import select
import signal
from contextlib import ExitStack
from typing import NamedTuple

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.engine.executors.processes.result_buffers import NO_AREA, ParentAreas, create_areas
from gzdvcf.engine.executors.processes.spawn import Child, start_worker
from gzdvcf.engine.executors.processes.task_slots import beyond_standard_streams
from gzdvcf.engine.executors.processes.worker_loop import ORDER, REPLY
from gzdvcf.errors import WorkerError


class _Worker(NamedTuple):
    """A worker process, and the parent's view of the memory in which it lends results."""

    process: Child
    areas: ParentAreas


class Children:
    """The workers of one pool, which share a pipe of orders and each have a pipe of replies."""

    def __init__(self, slot_files: list[int]) -> None:
        self._slot_files = slot_files
        self._owner = os.getpid()
        with ExitStack() as descriptors:
            self._their_orders, self._orders = _pipe(descriptors, descriptors)
            self._their_lifeline, _ = _pipe(descriptors, descriptors)
            self._descriptors = descriptors.pop_all()
        os.set_blocking(self._orders, False)
        self._poll = select.poll()
        self._workers: dict[int, _Worker] = {}
        """By the pipe of each one's replies, whose end is the sign of its death."""

    def __len__(self) -> int:
        return len(self._workers)

    def start_another(self) -> None:
        """Start one more worker, with its own areas and its own pipe of replies."""
        with ExitStack() as theirs, ExitStack() as ours:
            area_file = create_areas()
            theirs.callback(os.close, area_file)
            areas = ParentAreas(area_file)
            replies, their_replies = _pipe(ours, theirs)
            process = start_worker(
                [self._their_orders, their_replies, self._their_lifeline, area_file, *self._slot_files]
            )
            self._workers[replies] = _Worker(process, areas)
            self._descriptors.push(ours.pop_all())
        self._poll.register(replies, select.POLLIN)

    def order(self, slot: int, job_slot: int, map_number: int) -> bool:
        """Send a task to whichever worker is free. False if the pipe is full until some task is finished."""
        try:
            os.write(self._orders, ORDER.pack(slot, job_slot, map_number))
        except BlockingIOError:
            return False
        return True

    def finished(self) -> list[tuple[int, list[Buffer] | None]]:
        """Wait until some tasks are done. Gives the slot of each, and its outcome if that came in an area."""
        done = []
        for descriptor, _ in self._poll.poll():
            process, areas = self._workers[descriptor]
            replies = os.read(descriptor, 64 * REPLY.size)
            if not replies:
                raise _death(process.wait())
            for slot, area in REPLY.iter_unpack(replies):
                done.append((slot, None if area == NO_AREA else areas.borrow(area)))
        return done

    def stop(self) -> None:
        """Kill the workers and close the pipes. A fork of the caller's only closes its own copies."""
        processes = [worker.process for worker in self._workers.values() if self._owner == os.getpid()]
        self._workers.clear()
        with self._descriptors:
            for process in processes:
                process.kill()
            for process in processes:
                process.wait()


def _pipe(closes_reader: ExitStack, closes_writer: ExitStack) -> tuple[int, int]:
    reader, writer = map(beyond_standard_streams, os.pipe())
    closes_reader.callback(os.close, reader)
    closes_writer.callback(os.close, writer)
    return reader, writer


def _death(status: int) -> WorkerError:
    """The error for a worker that ended with this status."""
    if status == -signal.SIGKILL:
        return WorkerError(
            "a worker process was killed, most likely for lack of memory. Lower --threads or --memory."
        )
    how = f"with status {status}" if status >= 0 else f"on signal {-status} ({signal.strsignal(-status)})"
    return WorkerError(f"a worker process ended {how}. Try again, or use --threads 1 to do without workers.")
