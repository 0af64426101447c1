from typing import Final, Self, final

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.columns.typed.field_texts import Source

def gap_bits(size: int, is_float: bool) -> int: ...

@final
class NumberPacker:
    has_misfits: Final[bool]
    def __new__(cls, size: int, is_float: bool, is_genotype: bool, width: int) -> Self: ...
    def pack(self, sources: list[Source], rows: int, lanes: int) -> tuple[Buffer, Buffer]: ...
