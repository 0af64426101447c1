from typing import Final, Self

from gzdvcf.buffers.lines import Lines
from gzdvcf.dvcf.edges import Edges
from gzdvcf.dvcf.lift_settings import LiftSettings
from gzdvcf.dvcf.lift_statistics import LiftStatistics
from gzdvcf.dvcf.marks import Marks
from gzdvcf.vcf.loci import Loci

class MarkedBlock:
    def __new__(cls, settings: LiftSettings, rows: int) -> Self: ...
    lines: Final[Lines]
    marks: Final[Marks]
    primary: Final[Loci]
    luft: Final[Loci]
    statistics: Final[LiftStatistics]
    edges: Final[Edges | None]
