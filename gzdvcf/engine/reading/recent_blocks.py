"""The blocks that an open archive has lately decoded, which the next query of a region is likely to need."""

from collections.abc import Iterator
from contextlib import contextmanager

from gzdvcf.container.archive_reader import BlockAddress
from gzdvcf.engine.reading.stored_block import Decoding, StoredBlock
from gzdvcf.limits import MIB

_KEPT_TEXT_BYTES = 96 * MIB
"""Decoded columns take about as much memory as their text."""


class RecentBlocks:
    """Keeps the latest blocks, with whatever has been decoded of them. It never leaves its process."""

    def __init__(self, decoding: Decoding) -> None:
        self._decoding = decoding
        self._blocks: dict[BlockAddress, StoredBlock] = {}

    @contextmanager
    def borrow(self, address: BlockAddress) -> Iterator[StoredBlock]:
        """The block at an address. It is forgotten if its use fails, which may leave it half decoded."""
        block = self._blocks.pop(address, None) or StoredBlock(self._decoding, address, whole=False)
        room = _KEPT_TEXT_BYTES - block.description.text_bytes
        while self._blocks and sum(kept.description.text_bytes for kept in self._blocks.values()) > room:
            del self._blocks[next(iter(self._blocks))]
        yield block
        self._blocks[address] = block
