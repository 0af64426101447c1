"""Chunks of bytes that wait in one temporary file, which has no name."""

import os
from collections.abc import Iterator
from typing import IO

from gzdvcf.closable import Closable
from gzdvcf.errors import OutputError
from gzdvcf.files.atomic_file import write_all
from gzdvcf.files.encryption import Cipher


class ChunkStore(Closable):
    """Gives chunks back by their numbers. Secret ones are sealed, under a key that only this object has."""

    def __init__(self, is_secret: bool, memory_bytes: int = 0, advice: str = "") -> None:
        """The first `memory_bytes` need no file. `advice` is another cure for a full disk."""
        self._cipher = Cipher.fresh() if is_secret else None
        self._room, self._advice = memory_bytes, advice
        self._chunks: list[bytes | range] = []
        self._file: IO[bytes] | None = None
        self._size = 0

    def close(self) -> None:
        if self._file:
            self._file.close()

    def __len__(self) -> int:
        return len(self._chunks)

    def __iter__(self) -> Iterator[bytes]:
        return map(self.get, range(len(self)))

    def add(self, chunk: bytes) -> int:
        """Keep a chunk that is not empty, and give its number."""
        self._room -= len(chunk)
        self._chunks.append(chunk if self._room >= 0 else self._write(chunk))
        return len(self) - 1

    def get(self, number: int) -> bytes:
        place = self._chunks[number]
        if isinstance(place, bytes):
            return place
        assert self._file
        stored = os.pread(self._file.fileno(), len(place), place.start)
        chunk = self._cipher.open(stored) if self._cipher else stored
        if chunk is None or len(stored) != len(place):
            raise OutputError(
                "a temporary file did not give back what was written. Check the disk of TMPDIR."
            )
        return bytes(chunk)

    def _write(self, chunk: bytes) -> range:
        import tempfile

        start = self._size
        try:
            self._file = self._file or tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
            self._size += write_all(self._file.fileno(), self._cipher.seal(chunk) if self._cipher else chunk)
        except OSError as error:
            raise OutputError(
                f"cannot write a temporary file: {error.strerror}. "
                f"Set TMPDIR to a folder with room{self._advice}."
            ) from None
        return range(start, self._size)
