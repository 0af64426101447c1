from typing import Final, Self, final

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.columns.split.cells import Cells
from gzdvcf.columns.split.site_splitter import Sites

@final
class Tile:
    has_other_fields: Final[bool]
    columns: Final[list[Cells]]
    omitted: Final[Buffer]
    haplotypes: Final[Buffer]
    phased: Final[Buffer]
    def __new__(cls, sites: Sites, lanes: int, haplotype_key: int) -> Self: ...

class Items:
    columns: Final[list[Cells]]
    omitted: Final[Buffer]
    continues: Final[Buffer]
    def __new__(cls, entries: Lines, after: int, between: int, fields: int) -> Self: ...
