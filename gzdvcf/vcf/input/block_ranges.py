"""What the parent hands to a worker in place of a block's text.

Block k holds the lines that start in the k-th stretch of `block_bytes` after the header. A worker can find
those on its own in a plain or BGZF file, so the blocks are the same however the text arrived.
"""

import os
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import chain
from typing import NamedTuple

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.errors import InputError
from gzdvcf.files import bgzf
from gzdvcf.files.input_stream import unreadable
from gzdvcf.files.line_reader import LineReader

# Small enough to stay in the processor's cache on its way to the block's buffer.
_PLAIN_READ_BYTES = 120_000


class TextPiece(NamedTuple):
    """A block that the parent had to read itself."""

    text: Buffer
    position: int
    """How many of the file's stored bytes lie behind this piece, for progress."""

    @property
    def length(self) -> int:
        return len(self.text)

    def load(self) -> Buffer:
        return self.text


class SharedFile(NamedTuple):
    """A regular file that workers open for themselves."""

    name: str
    path: str
    is_bgzf: bool
    size: int
    modified: int

    def check(self, status: os.stat_result) -> None:
        """Raise if the file has changed since the parent opened it."""
        if (status.st_size, int(status.st_mtime)) != (self.size, self.modified):
            raise InputError(f"{self.name}: the file changed while it was being read. Try again.")


class TextPlace(NamedTuple):
    """Where a byte of the text lies in a file."""

    file: SharedFile
    offset: int
    """Where reading starts: for BGZF, at a block."""
    skip: int
    """The bytes of text from there to this one."""

    @contextmanager
    def reading(self) -> Iterator[Iterator[bytes | bytearray]]:
        """The text from here on, in chunks."""
        try:
            with open(self.file.path, "rb", buffering=0) as file:
                chunks = self._chunks(file.fileno())
                yield chain(filter(None, [next(chunks, b"")[self.skip :]]), chunks)
                self.file.check(os.fstat(file.fileno()))
        except OSError as error:
            raise unreadable(self.file.name, error) from error

    def has_text(self, text: memoryview) -> bool:
        """Whether the file goes on from here with this text."""
        with self.reading() as chunks:
            for chunk in chunks:
                if len(chunk) > len(text):
                    return chunk.startswith(text)
                if not chunk.startswith(text[: len(chunk)]):
                    return False
                text = text[len(chunk) :]
        return not text

    def is_end(self) -> bool:
        with self.reading() as chunks:
            return not next(chunks, b"")

    def _chunks(self, descriptor: int) -> Iterator[bytes | bytearray]:
        if self.file.is_bgzf:
            yield from bgzf.read_blocks(self.file.name, descriptor, self.offset)
        else:
            offset = self.offset
            while chunk := os.pread(descriptor, _PLAIN_READ_BYTES, offset):
                yield chunk
                offset += len(chunk)


def text_places(file: SharedFile, offsets: Iterable[int]) -> Iterator[TextPlace]:
    """The places of some rising offsets into the text. Any from its end on is at the end of the file."""
    if not file.is_bgzf:
        yield from (TextPlace(file, offset, 0) for offset in offsets)
        return
    with closing(_bgzf_blocks(file)) as blocks:
        stored, start, end = 0, 0, 0
        for offset in offsets:
            while end <= offset and stored < file.size:
                stored, size = next(blocks, (file.size, 0))
                start, end = end, end + size
            yield TextPlace(file, stored, offset - start)


def _bgzf_blocks(file: SharedFile) -> Generator[tuple[int, int], None, None]:
    try:
        with open(file.path, "rb", buffering=0) as stored:
            yield from bgzf.walk(file.name, stored.fileno())
    except OSError as error:
        raise unreadable(file.name, error) from error


class RangePiece(NamedTuple):
    """A block as a place in a file."""

    before: TextPlace
    """That of the last byte before the stretch, which shows whether a line starts it."""
    length: int
    position: int

    def load(self) -> Buffer:
        """Read the block's text, which is empty if one long line covers the whole stretch."""
        with self.before.reading() as chunks:
            reader = LineReader(self.before.file.name, lambda: next(chunks, b""))
            remaining = self.length + 1 - reader.skip_line(self.length)
            return reader.read_lines(remaining) if remaining > 0 else Buffer()


Piece = TextPiece | RangePiece


def plain_ranges(file: SharedFile, header_bytes: int, block_bytes: int) -> Iterator[RangePiece]:
    """A piece for each stretch of an uncompressed file."""
    for start in range(header_bytes, file.size, block_bytes):
        end = min(start + block_bytes, file.size)
        yield RangePiece(TextPlace(file, start - 1, 0), end - start, end)


def bgzf_ranges(file: SharedFile, header_bytes: int, block_bytes: int) -> Iterator[RangePiece]:
    """A piece for each stretch of a BGZF file, given once the walk has passed it and knows its length."""
    start = header_bytes
    place = None
    text_end = 0
    for offset, text_size in _bgzf_blocks(file):
        text_end += text_size
        while start <= text_end:
            if place:
                yield RangePiece(place, block_bytes, offset)
            place = TextPlace(file, offset, start - 1 - (text_end - text_size))
            start += block_bytes
    if place and (length := text_end - (start - block_bytes)):
        yield RangePiece(place, length, file.size)
