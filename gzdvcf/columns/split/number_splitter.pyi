from typing import Final, Self, final

from gzdvcf.columns.split.cells import Cells
from gzdvcf.columns.split.dictionary import Parsing

@final
class AsShapes(Parsing):
    scale: Final[int]
    def __new__(cls, cells: Cells, scale: int, likely_slots: int = 0) -> Self: ...

def usual_decimals(cells: Cells) -> int: ...
