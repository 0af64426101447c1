"""Sorted chunks that wait on disk."""

from heapq import heappop, heappush
from typing import Generic

from gzdvcf.closable import Closable
from gzdvcf.engine.sorting.runs import Key, RowsT, Run
from gzdvcf.files.chunk_store import ChunkStore


class Spill(Closable, Generic[RowsT]):
    """A queue on disk that gives its chunks back in order of their least keys."""

    def __init__(self, is_secret: bool) -> None:
        self._store = ChunkStore(is_secret, advice=", or raise --memory so that sorting need not spill")
        self._chunks: list[tuple[Key, int]] = []

    def close(self) -> None:
        self._store.close()

    @property
    def least_key(self) -> Key | None:
        return self._chunks[0][0] if self._chunks else None

    def push(self, chunk: Run[RowsT]) -> None:
        """Add a sorted chunk."""
        import pickle

        heappush(self._chunks, (chunk.key(0), self._store.add(pickle.dumps(chunk, protocol=5))))

    def pop(self) -> Run[RowsT]:
        """Take the chunk that has the least key."""
        import pickle

        # Only this process can reach the store, so it is safe to unpickle.
        chunk: Run[RowsT] = pickle.loads(self._store.get(heappop(self._chunks)[1]))
        return chunk
