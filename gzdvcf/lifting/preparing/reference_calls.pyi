from typing import Self, final

from gzdvcf.buffers.lines import Lines
from gzdvcf.lifting.preparing.portion import CallsSoFar
from gzdvcf.vcf.loci import Loci

@final
class ReferenceCalls:
    def __new__(cls, samples: int, before: CallsSoFar) -> Self: ...
    def so_far(self) -> CallsSoFar: ...
    def pass_rows(self, lines: Lines, loci: Loci, first: int, stop: int) -> int: ...
