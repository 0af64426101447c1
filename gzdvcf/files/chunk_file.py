"""Chunks of bytes as a file that can be read once."""

import io
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer, WriteableBuffer


class ChunkFile(io.RawIOBase):
    """Reads from an iterator, which is asked for a chunk only when the last is used up."""

    def __init__(self, chunks: Iterator["ReadableBuffer"]) -> None:
        self._chunks = chunks
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        while not self._rest:
            # A worker that lent the last chunk has its memory back only once this lets go.
            self._rest = memoryview(b"")
            if (chunk := next(self._chunks, None)) is None:
                return 0
            self._rest = memoryview(chunk)
        view = memoryview(buffer)
        count = min(len(view), len(self._rest))
        view[:count], self._rest = self._rest[:count], self._rest[count:]
        return count
