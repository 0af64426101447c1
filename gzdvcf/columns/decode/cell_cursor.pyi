from typing import Self

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.columns.shapes import Shapes

class Cursor:
    def __new__(
        cls, dictionary: Lines | Shapes, ids: Buffer | None = None, slots: list[Buffer] | None = None
    ) -> Self: ...
    def over_haplotypes(self, matrix: Buffer, phased: Buffer, has_escapes: bool) -> Cursor: ...
