from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.columns.split.cells import Cells

class Dictionary: ...

def as_literals(cells: Cells) -> tuple[Lines, Buffer]: ...
