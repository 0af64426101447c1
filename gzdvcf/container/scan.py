"""Finds the sound frames of a damaged archive, front to back, with no help from its index."""

from collections.abc import Iterator
from typing import NamedTuple

from gzdvcf.container import frames
from gzdvcf.container.frames import FrameRef
from gzdvcf.container.storage import Storage
from gzdvcf.errors import DamagedArchiveError
from gzdvcf.limits import MIB

_SEARCH_BYTES = 1 << 16
_KINDS = (frames.HEADER, frames.BLOCK, frames.SECTION, frames.INDEX, frames.END)


class FoundFrame(NamedTuple):
    kind: bytes
    offset: int
    ref: FrameRef
    payload: bytes


def scan_frames(storage: Storage) -> Iterator[FoundFrame]:
    # Real damage spoils a few lengths. A file of false starts, each claiming the rest of the file,
    # would take quadratic time, so what they may cost is bounded.
    allowance = 8 * storage.size + 16 * MIB
    offset = _find_sync(storage, 0)
    while offset < storage.size and allowance > 0:
        allowance -= 1024
        try:
            head = storage.read(offset, min(frames.MAX_HEAD_BYTES, storage.size - offset))
            kind = head[len(frames.SYNC) : len(frames.SYNC) + 1]
            if kind not in _KINDS:
                raise DamagedArchiveError("an unknown frame")
            frame = storage.read(offset, frames.measure_frame(head)[1])
            allowance -= len(frame)
            payload = frames.unpack_frame(kind, frame)
        except DamagedArchiveError:
            offset = _find_sync(storage, offset + 1)
            continue
        allowance += len(frame) + 1024
        yield FoundFrame(kind, offset, frames.refer_to(frame), payload)
        offset = _find_sync(storage, offset + len(frame))


def _find_sync(storage: Storage, offset: int) -> int:
    """The next place that could start a frame, or the size of the file."""
    size = len(frames.SYNC)
    while offset + len(frames.SYNC) <= storage.size:
        window = storage.read(offset, min(size, storage.size - offset))
        found = window.find(frames.SYNC)
        if found >= 0:
            return offset + found
        offset += len(window) - len(frames.SYNC) + 1
        size = _SEARCH_BYTES
    return storage.size
