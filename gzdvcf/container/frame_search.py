"""Finds the sound frames of a damaged archive, front to back, with no help from its index."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from gzdvcf.container import frames
from gzdvcf.container.archive_reader import (
    BlockAddress,
    read_preamble,
    unpack_description,
    unpack_index,
    unpack_prologue,
)
from gzdvcf.container.frames import FrameRef
from gzdvcf.container.schema import Index, Prologue
from gzdvcf.container.storage import Storage
from gzdvcf.errors import ArchiveError, DamagedArchiveError, NewerArchiveError
from gzdvcf.limits import MIB

_SEARCH_BYTES = 1 << 16
_AFTER_BLOCKS = (frames.KEPT, frames.HEADER, frames.INDEX)
_KINDS = (frames.BLOCK, frames.SECTION, *_AFTER_BLOCKS, frames.END)


class FoundFrame(NamedTuple):
    """A frame that passed its checksum, and where it lies."""

    kind: bytes
    offset: int
    ref: FrameRef
    payload: bytes


class Remains(NamedTuple):
    """What can still be read of a damaged archive."""

    storage: Storage
    prologue: Prologue
    blocks_start: int
    addresses: list[BlockAddress]
    """The blocks whose descriptions are sound. Their sections may not be."""
    most_text_bytes: int
    old_index: Index | None
    foreign_blocks: int
    """Sound blocks that were left out, since the file also holds parts of another archive."""
    kept_offsets: dict[FrameRef, int]
    """Of the sound frames of kept bytes."""

    def ends_at(self, offset: int) -> bool:
        """Whether it is certain that no block stood at or after this offset, the end of a block."""
        if self.old_index and not self.old_index.blocks:
            return True
        last = self.old_index.blocks[-1].description if self.old_index else None
        if any(address.end == offset and address.description == last for address in self.addresses):
            return True
        tag = self.storage.read_up_to(offset, len(frames.SYNC) + 1)
        return not self.old_index and tag in [frames.SYNC + kind for kind in _AFTER_BLOCKS]


def find_remains(storage: Storage) -> Remains:
    """Scan the whole file for a prologue, and for the blocks and any index that go with it."""
    refusal = _check_preamble(storage)
    headers: dict[FrameRef, tuple[Prologue, int]] = {}
    indexes: list[Index] = []
    found: list[BlockAddress] = []
    kept_offsets: dict[FrameRef, int] = {}
    most_text_bytes = 0
    for frame in _scan_frames(storage):
        with suppress(DamagedArchiveError):
            if frame.kind == frames.HEADER and frame.ref not in headers:
                blocks_start = min(frames.PREAMBLE_BYTES, frame.offset) + frame.ref.size
                headers[frame.ref] = unpack_prologue(frame.payload), blocks_start
            elif frame.kind == frames.INDEX:
                indexes.append(unpack_index(frame.payload, storage.size))
            elif frame.kind == frames.KEPT:
                kept_offsets[frame.ref] = frame.offset
            elif frame.kind == frames.BLOCK:
                block = unpack_description(frame.payload)
                found.append(BlockAddress(len(found) + 1, frame.offset, frame.ref, block.section_bytes))
                most_text_bytes = max(most_text_bytes, block.text_bytes)
    if not headers:
        raise refusal or ArchiveError("no copy of its header is intact, so nothing can be saved")
    # Archives that were joined, or copied over one another, must not put one's calls under the other's names.
    index = next((index for index in indexes if index.prologue in headers), None)
    prologue, blocks_start = headers[index.prologue] if index else next(iter(headers.values()))
    if index:
        listed = {block.description for block in index.blocks}
        own = [address for address in found if address.description in listed]
    else:
        own = list(_unbroken_run(found, blocks_start)) if indexes or len(headers) > 1 else found
    return Remains(
        storage, prologue, blocks_start, own, most_text_bytes, index, len(found) - len(own), kept_offsets
    )


def _unbroken_run(addresses: Iterable[BlockAddress], offset: int) -> Iterator[BlockAddress]:
    """The blocks that follow each other from this offset with no gap."""
    for address in addresses:
        if address.offset != offset:
            return
        yield address
        offset = address.end


def _check_preamble(storage: Storage) -> ArchiveError | None:
    """Why the file does not look like an archive. It may be one whose start was overwritten."""
    try:
        read_preamble(storage)
    except NewerArchiveError:
        raise
    except ArchiveError as error:
        return None if isinstance(error, DamagedArchiveError) else error
    return None


def _scan_frames(storage: Storage) -> Iterator[FoundFrame]:
    """Every sound frame, in the order of the file."""
    # Real damage spoils a few lengths. A file of false starts, each claiming the rest of the file,
    # would take quadratic time, so what they may cost is bounded.
    allowance = 8 * storage.size + 16 * MIB
    offset = _find_sync(storage, 0)
    while offset < storage.size and allowance > 0:
        allowance -= 1024
        try:
            head = storage.read_up_to(offset, frames.MAX_HEAD_BYTES)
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
        window = storage.read_up_to(offset, size)
        found = window.find(frames.SYNC)
        if found >= 0:
            return offset + found
        offset += len(window) - len(frames.SYNC) + 1
        size = _SEARCH_BYTES
    return storage.size
