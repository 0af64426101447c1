"""The one rule by which text is cut into blocks, whatever it is read from."""

from collections.abc import Callable

from gzdvcf import limits
from gzdvcf.buffers.buffer import Buffer
from gzdvcf.errors import LimitError

# Most lines end within this many bytes of a block's nominal end, so its buffer seldom has to move.
_SPARE_BYTES = 1 << 17


class LineReader:
    """Takes runs of whole lines from chunks of text. `read_chunk` gives an empty chunk only at the end."""

    def __init__(self, name: str, read_chunk: Callable[[], bytes | bytearray]) -> None:
        self._name = name
        self._read_chunk = read_chunk
        self._chunk: bytes | bytearray = b""
        self._at = 0

    def read_lines(self, size: int) -> Buffer:
        """The lines that start within the next `size` bytes."""
        text = Buffer(size + _SPARE_BYTES)
        line_start = 0
        while self._fill():
            newline = self._chunk.find(b"\n", self._at + max(size - len(text) - 1, 0))
            end = newline + 1 or len(self._chunk)
            if (previous := self._chunk.rfind(b"\n", self._at, newline if newline >= 0 else end)) >= 0:
                line_start = len(text) + previous + 1 - self._at
            if len(text) + end - self._at - line_start > limits.MAX_LINE_BYTES:
                raise LimitError(
                    f"{self._name}: a line is longer than the limit of "
                    f"{limits.MAX_LINE_BYTES // limits.MIB} MiB. Is the file damaged, or not VCF?"
                )
            text.extend(memoryview(self._chunk)[self._at : end])
            self._at = end
            if newline >= 0:
                break
        return text

    def skip_line(self, limit: int) -> int:
        """Pass the next newline, or give up after about `limit` bytes. Returns the bytes passed."""
        skipped = 0
        while skipped <= limit and self._fill():
            newline = self._chunk.find(b"\n", self._at)
            end = newline + 1 or len(self._chunk)
            skipped += end - self._at
            self._at = end
            if newline >= 0:
                break
        return skipped

    def unread(self, text: bytes) -> None:
        """Put text back, to be read next."""
        self._chunk = text + self._chunk[self._at :]
        self._at = 0

    def _fill(self) -> bool:
        """Read another chunk if this one is used up. False at the end."""
        if self._at == len(self._chunk):
            self._chunk, self._at = self._read_chunk(), 0
        return bool(self._chunk)
