from typing import Self

from gzdvcf.buffers.lines import Lines
from gzdvcf.dvcf.lift_settings import LiftSettings
from gzdvcf.dvcf.lift_statistics import LiftStatistics
from gzdvcf.dvcf.marks import Marks
from gzdvcf.vcf.loci import Loci

class MarkedBlock:
    def __new__(cls, settings: LiftSettings, rows: int) -> Self: ...
    @property
    def lines(self) -> Lines: ...
    @property
    def marks(self) -> Marks: ...
    @property
    def primary(self) -> Loci: ...
    @property
    def luft(self) -> Loci: ...
    @property
    def statistics(self) -> LiftStatistics: ...
