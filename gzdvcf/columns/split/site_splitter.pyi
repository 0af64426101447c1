from array import array
from typing import Final, Self

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.columns.layouts import Layouts
from gzdvcf.columns.split.cells import Cells

class Sites:
    records: Final[int]
    escaped_rows: Final[array[int]]
    fixed: Final[list[Cells]]
    info_layouts: Final[Layouts]
    info_ids: Final[Buffer]
    info: Final[list[Cells]]
    format_layouts: Final[Layouts]
    format_ids: Final[Buffer]
    def __new__(cls, lines: Lines, samples: int) -> Self: ...
