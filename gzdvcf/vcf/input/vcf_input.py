"""A VCF to be compressed: its header, and its records cut into pieces."""

import io
import os
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager

from gzdvcf.closable import Closable
from gzdvcf.errors import InputError
from gzdvcf.files import bgzf
from gzdvcf.files.chunk_file import ChunkFile
from gzdvcf.files.chunk_store import ChunkStore
from gzdvcf.files.input_stream import InputStream, MadeText, unreadable
from gzdvcf.files.line_reader import LineReader
from gzdvcf.files.secrecy import Secrecy
from gzdvcf.limits import MIB
from gzdvcf.vcf.input.block_ranges import Piece, SharedFile, TextPiece, bgzf_ranges, plain_ranges
from gzdvcf.vcf.input.diagnosis import BCF_MAGIC, START_BYTES, fault_of_start
from gzdvcf.vcf.input.header_reader import HeaderReader

_SAMPLED_BYTES = 1 << 16


class VcfInput(Closable):
    """An open VCF or BCF whose header has been read. The path `-` is standard input.

    Header lines that start with one of `held_prefixes` are records: `header` lacks them, `held_runs` says
    where they stood, and `held_pieces` gives them. `on_text` is shown every byte of the text, in order,
    for as long as it is set. Workers then cannot read for themselves. `on_stored` is as for `InputStream`.
    """

    def __init__(
        self,
        path: str | os.PathLike[str] | MadeText,
        held_prefixes: Sequence[bytes] = (),
        accept_truncated: bool = False,
        on_text: Callable[[bytes], object] | None = None,
        secrecy: Secrecy | None = None,
        on_stored: Callable[[memoryview], object] | None = None,
    ) -> None:
        secrecy = secrecy or Secrecy()
        with ExitStack() as resources:
            self._stream = resources.enter_context(InputStream(path, accept_truncated, secrecy, on_stored))
            self.name = self._stream.name
            self.size = self._stream.size
            """The stored size, which a piece's `position` runs up to. None for a pipe."""
            self.compression, self.is_encrypted = self._stream.compression, self._stream.is_encrypted
            self.is_bcf = _is_bcf(self._stream)
            self._chunks = resources.enter_context(closing(_text_of(self._stream)))
            self.shared = None if self.is_bcf else self._as_shared_file(accept_truncated)
            """The input as a file that workers can read for themselves, if they can."""
            self.on_text, self._bytes_read = on_text, 0
            self._reader = LineReader(self.name, self._next_chunk)
            self._held = resources.enter_context(ChunkStore(secrecy.is_on, MIB))
            self._top = HeaderReader(self.name, self._reader, held_prefixes, self._held)
            self.header = self._top.header
            self.held_runs = self._top.held_runs
            self.header_lines = self._top.lines
            """The lines before the first record's, held ones included."""
            self.header_bytes = self._top.size
            """Their size."""
            self.line_bytes = self._mean_line()
            """The mean length of the first lines after them."""
            self._resources = resources.pop_all()

    def close(self) -> None:
        self._resources.close()

    def held_pieces(self, block_bytes: int) -> Iterator[TextPiece]:
        """The header-held lines, with their prefixes."""
        chunks = iter(self._held)
        return self._cut(LineReader(self.name, lambda: next(chunks, b"")), block_bytes)

    def pieces(self, block_bytes: int) -> Iterator[Piece]:
        """The lines after the header. A piece that loads as no text is not a block, and must be skipped."""
        if self.shared is None or self.on_text or self._is_read_and_within(block_bytes):
            return self._cut(self._reader, block_bytes)
        ranges = bgzf_ranges if self.shared.is_bgzf else plain_ranges
        return ranges(self.shared, self.header_bytes, block_bytes)

    def _is_read_and_within(self, block_bytes: int) -> bool:
        """Whether all the text came with the header and makes one block, which is not worth reading again."""
        is_small = self._stream.position == self.size and self._bytes_read <= block_bytes
        return is_small and not self._stream.peek(1)

    def _cut(self, reader: LineReader, block_bytes: int) -> Iterator[TextPiece]:
        """Read the text here, as the blocks that workers would find in a file."""
        done = 0
        while text := reader.read_lines(block_bytes - done % block_bytes):
            done += len(text)
            yield TextPiece(text, self._stream.position)

    def _mean_line(self) -> int:
        start = bytes(self._reader.read_lines(_SAMPLED_BYTES))
        self._reader.unread(start)
        return len(start) // max(start.count(b"\n"), 1)

    def _next_chunk(self) -> bytes:
        chunk = next(self._chunks, b"")
        self._bytes_read += len(chunk)
        if self.on_text:
            self.on_text(chunk)
        return chunk

    def _as_shared_file(self, accept_truncated: bool) -> SharedFile | None:
        """The input as a file that workers can read for themselves, or None if they cannot.

        A name such as /dev/stdin means another file in a worker, so they are given the real one.
        """
        if not (self._stream.path and self.size and self._stream.compression in ("BGZF", "none")):
            return None
        path, is_bgzf = os.path.realpath(self._stream.path), self._stream.compression == "BGZF"
        if path.startswith("/dev/fd/") or not os.path.isfile(path):
            return None
        try:
            with open(path, "rb") as file:
                status = os.fstat(file.fileno())
                if is_bgzf and not accept_truncated:
                    file.seek(max(status.st_size - len(bgzf.END_MARKER), 0))
                    bgzf.check_end_marker(self.name, file.read())
        except OSError as error:
            raise unreadable(self.name, error) from None
        return SharedFile(self.name, path, is_bgzf, status.st_size, int(status.st_mtime))


@contextmanager
def open_text(path: str, secrecy: Secrecy) -> Iterator[tuple[str, Callable[[int], bytes]]]:
    """A VCF's name for messages, and a function that reads so many bytes of the text that would be stored."""
    with InputStream(path, True, secrecy) as stream, closing(_text_of(stream)) as chunks:
        yield stream.name, io.BufferedReader(ChunkFile(chunks)).read


def _is_bcf(stream: InputStream) -> bool:
    """Tell BCF from VCF, and refuse what is neither."""
    start = stream.peek(START_BYTES)
    if not start.startswith(BCF_MAGIC) and (fault := fault_of_start(start)):
        raise InputError(f"{stream.name}: {fault}.")
    return start.startswith(BCF_MAGIC)


def _text_of(stream: InputStream) -> Generator[bytes, None, None]:
    if _is_bcf(stream):
        from gzdvcf.vcf.bcf import bcf_to_text

        yield from bcf_to_text(stream)
    else:
        yield from iter(stream.read_chunk, b"")
