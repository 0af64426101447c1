from typing import Self

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.codecs.stream import Stream, Support
from gzdvcf.columns.shapes import Shapes

class Cursor:
    def __new__(
        cls,
        dictionary: Lines | Shapes,
        support: Support,
        ids: Buffer | None = None,
        slots: list[Stream] | None = None,
    ) -> Self: ...
