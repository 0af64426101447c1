"""Shared memory of one worker's own, in which it builds large results and lends them to the parent.

It has a few areas. One is taken when the worker fills it, and free again when the parent drops the last of
its buffers. While none is free, results are copied through the task slots, so a caller may keep any number.
The memory has no name, so it cannot be left behind.
"""

import os
from array import array

from gzdvcf.buffers.buffer import PADDING, Buffer
from gzdvcf.engine.executors.processes.huge_pages import SharedMemory, addresses_are_scarce
from gzdvcf.engine.executors.processes.task_slots import create_shared_file
from gzdvcf.limits import MIB

NO_AREA = -1

_AREAS = 4
_AREA_BYTES = 64 * MIB
_LEAST_BYTES = MIB // 4
_MOST_PARTS = 4000
_LIST_BYTES = 1 << 16
"""An area starts with the length of a list, which is 0 while it is free, and then the list: the offset and
the size of each part."""


def create_areas() -> int:
    """The shared file for one worker's areas. Where addresses are scarce, it is too small for any."""
    return create_shared_file(1 if addresses_are_scarce() else _AREAS * _AREA_BYTES)


class _Areas:
    """A worker's shared file, mapped and divided into areas."""

    def __init__(self, descriptor: int) -> None:
        size = os.fstat(descriptor).st_size
        self._memory = SharedMemory(descriptor, size)
        self._bytes = memoryview(self._memory)
        self._starts = range(0, size - _AREA_BYTES + 1, _AREA_BYTES)
        self._lists = [self._bytes[start : start + _LIST_BYTES].cast("q") for start in self._starts]


class ParentAreas(_Areas):
    """The parent's side of a worker's areas."""

    def borrow(self, area: int) -> list[Buffer]:
        """The parts of the result in that area, which is free again once they are all dropped."""
        numbers = self._lists[area]
        loan, places = _Loan(numbers), iter(numbers[1 : 1 + numbers[0]])
        return [Buffer.borrow(self._memory, offset, next(places), loan) for offset in places]


class _Loan:
    """Frees an area when the last buffer that was borrowed from it is dropped.

    A fork of the caller's sees the same area, and may need it for longer. So after one it stays taken.
    """

    forks = 0

    def __init__(self, numbers: memoryview) -> None:
        self._numbers = numbers
        self._forks_before = self.forks

    def __del__(self) -> None:
        if self.forks == self._forks_before:
            self._numbers[0] = 0

    @classmethod
    def note_fork(cls) -> None:
        cls.forks += 1


os.register_at_fork(before=_Loan.note_fork)


class WorkerAreas(_Areas):
    """The worker's side of its areas, which builds each result in one that is free."""

    def __init__(self, descriptor: int) -> None:
        super().__init__(descriptor)
        self._prepared = list(self._starts)
        self._area = NO_AREA
        self._used = 0

    def buffer(self, capacity: int) -> Buffer:
        """An empty buffer that can be lent where it lies. It must not be used after the next `lend`."""
        offset = self._reserve(capacity) if capacity >= _LEAST_BYTES else None
        if offset is None:
            return Buffer(capacity)
        buffer = Buffer.borrow(self._memory, offset, capacity)
        buffer.resize(0)
        return buffer

    def lend(self, parts: list[memoryview]) -> int:
        """Put a result's parts in an area, and give its number.

        Gives NO_AREA if none is free, or if the parts are too small, too large or too many.
        """
        worthwhile = sum(map(len, parts[1:])) >= _LEAST_BYTES and len(parts) <= _MOST_PARTS
        offsets = [self._memory.offset_of(part) for part in parts] if worthwhile else []
        if not any(offsets):
            # Whatever was built in place is not part of the result.
            self._used = _LIST_BYTES
        places = array("q", [2 * len(parts)])
        for part, offset in zip(parts, offsets, strict=False):
            if offset is None:
                if (offset := self._reserve(len(part))) is None:
                    break
                self._bytes[offset : offset + len(part)] = part
            places.extend((offset, len(part)))
        area, self._area = self._area, NO_AREA
        if len(places) <= 2 * len(parts):
            return NO_AREA
        self._lists[area][: len(places)] = places
        return area

    def _reserve(self, size: int) -> int | None:
        """The offset of `size` unused bytes in the area of the result in hand, or None for no room."""
        # A Buffer needs its padding, and the next part is to be aligned.
        size += PADDING + -size % PADDING
        if self._area == NO_AREA:
            self._area = next((area for area, numbers in enumerate(self._lists) if not numbers[0]), NO_AREA)
            self._used = _LIST_BYTES
        if self._area == NO_AREA or self._used + size > _AREA_BYTES:
            return None
        offset = self._starts[self._area] + self._used
        self._used += size
        self._prepared[self._area] = self._memory.prepare(self._prepared[self._area], offset + size)
        return offset
