from gzdvcf.columns.cells import Cells
from gzdvcf.vcf.buffer import Buffer
from gzdvcf.vcf.lines import Lines

class Dictionary:
    @property
    def entries(self) -> Lines: ...

def as_literals(cells: Cells) -> tuple[Lines, Buffer]: ...
