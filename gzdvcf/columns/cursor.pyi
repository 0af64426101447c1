from typing import Self

from gzdvcf.columns.shapes import Shapes
from gzdvcf.vcf.buffer import Buffer
from gzdvcf.vcf.lines import Lines

class Cursor:
    def __new__(
        cls, dictionary: Lines | Shapes, ids: Buffer | None = None, slots: list[Buffer] | None = None
    ) -> Self: ...
    def over_haplotypes(self, matrix: Buffer, phased: Buffer, has_escapes: bool) -> Cursor: ...
