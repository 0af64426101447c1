from gzdvcf.columns.shapes import Shapes
from gzdvcf.vcf.buffer import Buffer
from gzdvcf.vcf.lines import Lines

class Cursor:
    def __init__(
        self, dictionary: Lines | Shapes, ids: Buffer | None = None, slots: list[Buffer] | None = None
    ) -> None: ...
    def over_haplotypes(self, matrix: Buffer, phased: Buffer, has_escapes: bool) -> Cursor: ...
