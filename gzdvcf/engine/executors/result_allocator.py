"""Where a task builds a large result, so that it can leave a worker without a copy."""

from collections.abc import Callable

from gzdvcf.buffers.buffer import Buffer

_allocate: Callable[[int], Buffer] = Buffer


def result_buffer(capacity: int) -> Buffer:
    """An empty buffer for a task to return. The task must not keep it for a later one."""
    return _allocate(capacity)


def allocate_with(allocate: Callable[[int], Buffer]) -> None:
    """Make this the source of all result buffers in this process."""
    global _allocate
    _allocate = allocate
