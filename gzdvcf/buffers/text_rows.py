"""A window on some rows of bytes, which is sliced without a copy and leaves a worker without one."""

from array import array
from collections.abc import Sequence
from typing import Self

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines, gather_lines


class TextRows:
    """Consecutive rows of bytes, as a view of their text and one of their bounds.

    The first of the `bounds` stands for the start of `text`, whatever its value.
    """

    def __init__(self, text: Buffer | memoryview, bounds: Buffer | memoryview) -> None:
        self.text = memoryview(text)
        self.bounds = memoryview(bounds).cast("B").cast("q")

    @classmethod
    def of(cls, lines: Lines) -> Self:
        return cls(lines.text, lines.bounds)

    def __reduce__(self) -> tuple[object, ...]:
        return TextRows, (shared(self.text), shared(self.bounds))

    def __len__(self) -> int:
        return len(self.bounds) - 1

    @property
    def nbytes(self) -> int:
        return self.text.nbytes + self.bounds.nbytes

    def slice(self, start: int, stop: int) -> Self:
        bounds = self.bounds
        text = self.text[bounds[start] - bounds[0] : bounds[stop] - bounds[0]]
        return type(self)(text, bounds[start : stop + 1])

    @classmethod
    def gather(cls, sources: Sequence[Self], order: "array[int]") -> Self:
        """A copy of the rows that `order` names, counting through all the sources."""
        return cls.of(gather_lines([(source.text, source.bounds) for source in sources], order))


def shared(data: memoryview) -> object:
    """Wrap the data to be pickled out of band, so that it can leave a worker through shared memory."""
    from pickle import PickleBuffer

    return PickleBuffer(data)
