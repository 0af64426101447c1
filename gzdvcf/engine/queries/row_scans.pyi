from array import array

from gzdvcf.buffers.lines import Lines
from gzdvcf.vcf.loci import Loci

def flag_records(loci: Loci) -> bytearray: ...
def malformed_rows(lines: Lines, loci: Loci) -> list[int]: ...
def keep_regions(
    flags: bytearray,
    loci: Loci,
    intervals: list[tuple[array[int], array[int]]],
    *,
    by_pos: bool,
    exclude: bool,
) -> None: ...
