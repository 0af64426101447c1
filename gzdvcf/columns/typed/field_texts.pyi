from collections.abc import Callable
from typing import Final, Self, final

from _typeshed import ReadableBuffer

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.codecs.stream import Support
from gzdvcf.columns.decode.cell_cursor import Cursor
from gzdvcf.vcf.loci import Loci

class Source:
    @staticmethod
    def of_cells(
        entries: Lines, cursor: Cursor, row_places: ReadableBuffer, lane_places: ReadableBuffer
    ) -> Source: ...
    @staticmethod
    def of_haplotypes(
        matrix: Buffer,
        phased: Buffer,
        gives_phases: bool,
        rows: Support,
        row_places: ReadableBuffer,
        lane_places: ReadableBuffer,
    ) -> Source: ...

@final
class FieldTexts:
    rows: Final[int]
    lanes: Final[int]
    def __new__(cls, find_sources: Callable[[], list[Source]], rows: int, lanes: int) -> Self: ...
    def packed(self) -> tuple[Buffer, Buffer]: ...

def check_size(size: int) -> int: ...
def column_of_loci(loci: Loci, field: bytes) -> tuple[Lines, Buffer]: ...
