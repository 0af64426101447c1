from typing import Final, Self, final

from _typeshed import ReadableBuffer

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.codecs.stream import Support
from gzdvcf.columns.decode.cell_cursor import Cursor

class Source:
    @staticmethod
    def of_cells(entries: Lines, cursor: Cursor, places: ReadableBuffer) -> Source: ...
    @staticmethod
    def of_haplotypes(
        matrix: Buffer, phased: Buffer | None, rows: Support, places: ReadableBuffer
    ) -> Source: ...

def pack_texts(
    sources: list[Source], row_places: ReadableBuffer, rows: int, lanes: int
) -> tuple[Buffer, Buffer]: ...
def gap_bits(size: int, is_float: bool) -> int: ...

@final
class NumberPacker:
    has_misfits: Final[bool]
    def __new__(cls, size: int, is_float: bool, is_genotype: bool, width: int) -> Self: ...
    def pack(
        self, sources: list[Source], row_places: ReadableBuffer, rows: int, lanes: int
    ) -> tuple[Buffer, Buffer]: ...
