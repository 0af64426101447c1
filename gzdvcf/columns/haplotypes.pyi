from gzdvcf.buffers.buffer import Buffer
from gzdvcf.codecs.stream import Support

MISSING: int
NO_ALLELE: int
ESCAPED: int
OTHER_SEPARATOR: int

def genotype_classes(matrix: Buffer) -> Buffer: ...
def escaped_cells(matrix: Buffer, rows: Support, lanes: int) -> Support: ...
