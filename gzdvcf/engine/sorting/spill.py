"""Sorted chunks that wait on disk, in one temporary file that has no name."""

from heapq import heappop, heappush
from typing import BinaryIO, Generic

from gzdvcf.closable import Closable
from gzdvcf.engine.sorting.runs import Key, RowsT, Run
from gzdvcf.errors import OutputError
from gzdvcf.files.atomic_file import write_all


class Spill(Closable, Generic[RowsT]):
    """A queue on disk that gives its chunks back in order of their least keys."""

    def __init__(self) -> None:
        self._file: BinaryIO | None = None
        self._size = 0
        self._chunks: list[tuple[Key, int]] = []

    def close(self) -> None:
        if self._file:
            self._file.close()

    @property
    def least_key(self) -> Key | None:
        return self._chunks[0][0] if self._chunks else None

    def push(self, chunk: Run[RowsT]) -> None:
        """Add a sorted chunk. The first one makes the file."""
        import pickle
        import tempfile

        # Only this process can reach the file, so it is safe to unpickle.
        pickled = pickle.dumps(chunk, protocol=5)
        heappush(self._chunks, (chunk.key(0), self._size))
        try:
            self._file = self._file or tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
            self._file.seek(self._size)
            self._size += write_all(self._file.fileno(), pickled)
        except OSError as error:
            raise OutputError(
                f"cannot spill records to the temporary folder while sorting: {error.strerror}; "
                "set TMPDIR to a folder with more room, or raise --memory"
            ) from None

    def pop(self) -> Run[RowsT]:
        """Take the chunk that has the least key."""
        import pickle

        assert self._file
        self._file.seek(heappop(self._chunks)[1])
        chunk: Run[RowsT] = pickle.load(self._file)
        return chunk
