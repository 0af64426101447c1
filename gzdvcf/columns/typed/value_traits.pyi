from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines

OVER_8_BITS: int
OVER_16_BITS: int
OVER_32_BITS: int
NO_INTEGER: int
EXTREME: int
NO_NUMBER: int
NO_CHARACTER: int
ALL_TRAITS: int

def measure_literals(entries: Lines, genotype: bool) -> tuple[int, int]: ...
def measure_shapes(entries: Lines, ids: Buffer, slots: list[Buffer], genotype: bool) -> tuple[int, int]: ...
def haplotype_ploidy(matrix: Buffer) -> int: ...
