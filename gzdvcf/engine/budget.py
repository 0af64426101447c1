"""Turns the user's threads, memory and cluster into an executor and the bounds that go with it."""

import os
import sys
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from gzdvcf.closable import Closable
from gzdvcf.engine.executors.executor_choice import open_executor
from gzdvcf.engine.executors.interface import Context, Executor, Result, Results, SerialExecutor, Task, Work
from gzdvcf.engine.machine import usable_cpus, usable_memory
from gzdvcf.errors import UsageError
from gzdvcf.files.secrecy import Secrecy
from gzdvcf.limits import MIB

_DEFAULT_SORT_BYTES = 96 * MIB
_INTERPRETER_BYTES = 40 * MIB
_BLOCKS_PER_WORKER = 8
"""Its text, columns, keys and result, and two more blocks that wait to be worked on or written."""
_SIZE_UNITS = {"": 1, "K": 1 << 10, "M": 1 << 20, "G": 1 << 30, "T": 1 << 40}


class Workers(Closable):
    """The workers of one job or open archive. None is started until there is work."""

    def __init__(
        self,
        threads: int | None = None,
        memory: int | str | None = None,
        cluster: Any = None,
        secrecy: Secrecy | None = None,
    ) -> None:
        if threads is not None and threads < 1:
            raise UsageError(f"the number of threads must be at least 1, not {threads}")
        self._threads = threads
        self._memory = None if memory is None else _parse_size(str(memory))
        self._cluster = cluster
        self.secrecy = secrecy or Secrecy()
        self._closed = False
        self._executor: Executor | None = None
        self.block_bytes = MIB
        """The text of a block, which is to be set before the first work."""

    @cached_property
    def sort_bytes(self) -> int:
        if self._memory:
            return self._memory // 4
        return min((usable_memory() or sys.maxsize) // 4, _DEFAULT_SORT_BYTES)

    def close(self) -> None:
        self._closed = True
        executor, self._executor = self._executor, None
        if executor:
            executor.close()

    def map(
        self, work: Work[Context, Task, Result], context: Context, tasks: Iterable[Task]
    ) -> Results[Result]:
        """Run tasks in order, as `Executor.map` does, on as many workers as the memory allows."""
        self._check_open()
        if self.secrecy.is_on and not hasattr(os, "memfd_create"):
            # There, the memory that workers share is a temporary file.
            return self.map_here(work, context, tasks)
        if self._executor is None:
            self._executor = open_executor(self._affordable_threads(), self._cluster)
        ahead = 0
        if self._memory and self._cluster is not None:
            affordable = max((self._memory - self.sort_bytes) // self.block_bytes, 1)
            ahead = min(2 * self._executor.workers, affordable)
        return self._executor.map(work, context, tasks, ahead)

    def map_here(
        self, work: Work[Context, Task, Result], context: Context, tasks: Iterable[Task]
    ) -> Results[Result]:
        """As `map`, in this process, with a team of threads for each task in turn."""
        self._check_open()
        return SerialExecutor(self.threads).map(work, context, tasks)

    @cached_property
    def threads(self) -> int:
        """How many threads to use for work that stays on this machine."""
        return 1 if self._threads == 1 else min(self._threads or sys.maxsize, usable_cpus())

    def _check_open(self) -> None:
        if self._closed:
            raise UsageError("the archive has been closed")

    def _affordable_threads(self) -> int | None:
        """The workers that fit the user's bound on memory, and the machine's unless the user counted them."""
        bounds = [self._memory, None if self._threads else usable_memory()]
        if not any(bounds) or self._cluster is not None:
            return self._threads
        spare = min(filter(None, bounds)) - self.sort_bytes - _INTERPRETER_BYTES
        affordable = spare // (_INTERPRETER_BYTES + _BLOCKS_PER_WORKER * self.block_bytes)
        return max(min(self._threads or usable_cpus(), affordable), 1)


def _parse_size(text: str) -> int:
    plain = text.strip().upper().removesuffix("B").removesuffix("I")
    number = plain.rstrip("KMGT")
    try:
        size = int(float(number) * _SIZE_UNITS[plain[len(number) :]])
    except (KeyError, ValueError, OverflowError):
        size = 0
    if size <= 0:
        raise UsageError(f"{text!r} is not an amount of memory; write it like 500M or 2G")
    return size
