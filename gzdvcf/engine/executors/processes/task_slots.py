"""Shared memory through which the parent and its workers copy pickled objects.

It is a sparse file with no name, so nothing is left behind however the processes end. It is divided into
slots far larger than any message. Slots are reused, since fresh pages cost more than a copy. A limit on the
size of files holds for it too, and the slots are then dealt out over several files.
"""

import errno
import os
import pickle
import resource
from array import array
from collections.abc import Sequence
from typing import Any

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.errors import LimitError, WorkerError
from gzdvcf.limits import MAX_FRAME_BYTES

SLOT_BYTES = 1 << 33
STANDARD_ERROR = 2
_NUMBER_BYTES = 8


def beyond_standard_streams(descriptor: int) -> int:
    """The descriptor, moved to a higher number if it has that of a standard stream.

    If the caller has closed a standard stream, its number gets reused, and a worker would lose that.
    """
    if descriptor > STANDARD_ERROR:
        return descriptor
    import fcntl

    try:
        return fcntl.fcntl(descriptor, fcntl.F_DUPFD_CLOEXEC, STANDARD_ERROR + 1)
    finally:
        os.close(descriptor)


def create_shared_file(size: int) -> int:
    """The descriptor of a new sparse file that has no name, in memory where the system allows."""
    if hasattr(os, "memfd_create"):
        descriptor = os.memfd_create("gzdvcf")
    else:
        import tempfile

        with tempfile.TemporaryFile() as file:
            descriptor = os.dup(file.fileno())
    try:
        os.ftruncate(descriptor, size)
    except OSError:
        os.close(descriptor)
        raise
    return beyond_standard_streams(descriptor)


def count_slot_files(slots: int) -> int:
    """How many files so many slots need. Raises OSError if a file may be too small for a large message."""
    limit, _ = resource.getrlimit(resource.RLIMIT_FSIZE)
    if limit == resource.RLIM_INFINITY:
        return 1
    if limit < MAX_FRAME_BYTES:
        raise OSError(
            errno.EFBIG, f"`ulimit -f` is under {MAX_FRAME_BYTES >> 30} GiB, and bounds shared memory too"
        )
    return -(-slots // max(limit // SLOT_BYTES, 1))


def _place(slot_files: Sequence[int], slot: int) -> tuple[int, int]:
    """A slot's file, and its offset there."""
    row, column = divmod(slot, len(slot_files))
    return slot_files[column], row * SLOT_BYTES


def take_apart(value: object) -> list[memoryview]:
    """Pickle a value without copying its large buffers. Gives the pickle, and then those."""
    buffers: list[pickle.PickleBuffer] = []
    pickled = pickle.dumps(value, 5, buffer_callback=buffers.append)
    return [memoryview(pickled), *(buffer.raw() for buffer in buffers)]


def put_together(parts: list[Buffer]) -> Any:
    return pickle.loads(parts[0], buffers=parts[1:])


def store(slot_files: Sequence[int], slot: int, parts: list[memoryview]) -> None:
    """Write to a slot the number of parts, their sizes, and the parts."""
    sizes = [len(part) for part in parts]
    if sum(sizes) + (len(sizes) + 1) * _NUMBER_BYTES > SLOT_BYTES:
        raise LimitError(
            f"one block's result takes {sum(sizes):,} bytes. Ask for smaller chunks, or use --threads 1."
        )
    slot_file, offset = _place(slot_files, slot)
    try:
        for part in [memoryview(array("q", [len(sizes), *sizes]).tobytes()), *parts]:
            while part:
                written = os.pwrite(slot_file, part, offset)
                part, offset = part[written:], offset + written
    except OSError as error:
        cure = "Raise `ulimit -f`, or use --threads 1" if error.errno == errno.EFBIG else "Lower --threads"
        raise WorkerError(f"cannot write to shared memory: {error.strerror}. {cure}.") from None


def load(slot_files: Sequence[int], slot: int) -> list[Buffer]:
    """A copy of the parts that `store` wrote to the slot."""
    slot_file, offset = _place(slot_files, slot)

    def read(size: int) -> Buffer:
        nonlocal offset
        part = Buffer(size)
        part.resize(size)
        rest = memoryview(part)
        while rest:
            if not (done := os.preadv(slot_file, [rest], offset)):
                raise WorkerError("shared memory ended early. Use --threads 1 to do without it.")
            rest, offset = rest[done:], offset + done
        return part

    (count,) = memoryview(read(_NUMBER_BYTES)).cast("q")
    return [read(size) for size in memoryview(read(count * _NUMBER_BYTES)).cast("q")]
