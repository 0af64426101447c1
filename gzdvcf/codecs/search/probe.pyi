from typing import Final, Self

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.codecs.stream import Stream, Support

class Probe:
    support: Final[Support]
    scale: Final[float]
    def __new__(cls, whole: Support, size: int) -> Self: ...
    def sample(self, values: Buffer) -> Buffer: ...
    def look(self, source: Stream, view: int) -> Buffer: ...
