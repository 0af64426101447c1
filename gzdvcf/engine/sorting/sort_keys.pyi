from array import array

from _typeshed import ReadableBuffer

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.vcf.loci import Loci

KEY_BYTES: int
LAST_RANK: int

def make_keys(
    loci: Loci, ranks: array[int], first_ordinal: int = 0, rows: array[int] | None = None
) -> Buffer: ...
def take_keys(keys: ReadableBuffer, order: array[int]) -> Buffer: ...
def sort_order(packed: ReadableBuffer) -> array[int] | None: ...
