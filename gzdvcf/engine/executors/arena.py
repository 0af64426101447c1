"""Shared memory through which the parent and its workers pass pickled objects.

It is one sparse file with no name, so nothing is left behind however the processes end. It is divided into
slots far larger than any message. Slots are reused, since fresh pages cost more than a copy.
"""

import mmap
import os
import pickle
from array import array
from typing import Any

from gzdvcf.errors import LimitError, WorkerError
from gzdvcf.vcf.buffer import PADDING, Buffer

SLOT_BYTES = 1 << 33
_NUMBER_BYTES = 8


def create_arena(slots: int) -> int:
    if hasattr(os, "memfd_create"):
        arena = os.memfd_create("gzdvcf")
    else:
        import tempfile

        with tempfile.TemporaryFile() as file:
            arena = os.dup(file.fileno())
    try:
        os.ftruncate(arena, slots * SLOT_BYTES)
    except OSError:
        os.close(arena)
        raise
    return arena


def store(arena: int, slot: int, value: object) -> None:
    """A slot holds the number of parts, their sizes, and the parts: the pickle, then its large buffers."""
    buffers: list[pickle.PickleBuffer] = []
    parts = [memoryview(pickle.dumps(value, 5, buffer_callback=buffers.append))]
    parts += [buffer.raw() for buffer in buffers]
    sizes = [len(part) for part in parts]
    *offsets, end = _layout(sizes)
    if end > SLOT_BYTES:
        raise LimitError(
            f"one block's result takes {end:,} bytes. Ask for smaller chunks, or use --threads 1."
        )
    try:
        _write(arena, slot * SLOT_BYTES, memoryview(array("q", [len(sizes), *sizes]).tobytes()))
        for part, offset in zip(parts, offsets, strict=True):
            _write(arena, slot * SLOT_BYTES + offset, part)
        # A mapping must not reach past the end of the file.
        _write(arena, slot * SLOT_BYTES + end - 1, memoryview(b"\0"))
    except OSError as error:
        raise WorkerError(f"cannot write to shared memory: {error.strerror}. Lower --threads.") from None


def stored_bytes(arena: int, slot: int) -> int:
    """The size of the slot's buffers, the pickle aside."""
    return sum(_sizes(arena, slot)[1:])


def load_copy(arena: int, slot: int) -> Any:
    sizes = _sizes(arena, slot)
    parts = []
    for size, offset in zip(sizes, _layout(sizes), strict=False):
        part = Buffer(size)
        part.resize(size)
        done = 0
        while done < size:
            done += os.preadv(arena, [memoryview(part)[done:]], slot * SLOT_BYTES + offset + done)
        parts.append(part)
    return pickle.loads(parts[0], buffers=parts[1:])


def load_in_place(arena: int, slot: int) -> tuple[Any, mmap.mmap]:
    """The value's buffers point into the slot, which must not be reused while the mapping is alive."""
    sizes = _sizes(arena, slot)
    *offsets, end = _layout(sizes)
    mapping = mmap.mmap(arena, end, offset=slot * SLOT_BYTES)
    parts = [Buffer.borrow(mapping, offset, size) for offset, size in zip(offsets, sizes, strict=True)]
    return pickle.loads(parts[0], buffers=parts[1:]), mapping


def _sizes(arena: int, slot: int) -> list[int]:
    (count,) = array("q", os.pread(arena, _NUMBER_BYTES, slot * SLOT_BYTES))
    return array("q", os.pread(arena, count * _NUMBER_BYTES, slot * SLOT_BYTES + _NUMBER_BYTES)).tolist()


def _layout(sizes: list[int]) -> list[int]:
    """Where each part starts, then the end. Each is aligned, and followed by a Buffer's padding."""
    offsets = [0]
    for size in [(len(sizes) + 1) * _NUMBER_BYTES, *sizes]:
        offsets.append(offsets[-1] + size + PADDING + -size % PADDING)
    return offsets[1:]


def _write(arena: int, offset: int, data: memoryview) -> None:
    done = 0
    while done < len(data):
        done += os.pwrite(arena, data[done:], offset + done)
