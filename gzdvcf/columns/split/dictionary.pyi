from typing import Final, Self, final

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.team import Job
from gzdvcf.columns.split.cells import Cells

class Dictionary: ...

class Parsing(Job):
    cells: Final[Cells]
    def start(self) -> Self: ...
    def contents(self) -> tuple[Lines, Buffer, list[Buffer] | None]: ...
    def now(self) -> tuple[Lines, Buffer, list[Buffer] | None]: ...

@final
class AsLiterals(Parsing):
    def __new__(cls, cells: Cells) -> Self: ...

def as_literals(cells: Cells) -> tuple[Lines, Buffer]: ...
