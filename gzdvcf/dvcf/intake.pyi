from typing import Self

from gzdvcf.dvcf.findings import Findings
from gzdvcf.dvcf.marks import Marks
from gzdvcf.dvcf.setup import Setup
from gzdvcf.vcf.lines import Lines
from gzdvcf.vcf.loci import Loci

class Intake:
    def __new__(cls, setup: Setup, rows: int) -> Self: ...
    @property
    def lines(self) -> Lines: ...
    @property
    def marks(self) -> Marks: ...
    @property
    def primary(self) -> Loci: ...
    @property
    def luft(self) -> Loci: ...
    @property
    def findings(self) -> Findings: ...
