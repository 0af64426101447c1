from array import array
from typing import Final, Self, final

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.codecs.stream import Stream, Support
from gzdvcf.columns.decode.cell_cursor import Cursor
from gzdvcf.columns.layouts import Layouts

class Formats:
    names: Final[Lines]
    keys_printed: Final[set[int]]
    def __new__(cls, layouts: Layouts, only: bytes | None) -> Self: ...

class Haplotypes:
    def __new__(cls, matrix: Buffer, phased: Stream, has_escapes: bool) -> Self: ...

class TileCells:
    def __new__(
        cls,
        cursors: list[Cursor | None],
        haplotypes: list[Haplotypes | None],
        lanes: int,
        omitted: Stream | None,
    ) -> Self: ...

@final
class RecordPrinter:
    def __new__(
        cls,
        records: Support,
        fixed: list[Cursor],
        info_layouts: Layouts,
        info_ids: Buffer,
        info: list[Cursor],
    ) -> Self: ...
    def add_samples(
        self, formats: Formats, ids: Buffer, tiles: list[TileCells], order: array[int] | None
    ) -> None: ...
    def print_lines(self, text: Buffer, line_bytes: int, most: int) -> Lines: ...

def print_items(
    cursors: list[Cursor], continues: Buffer, omitted: Buffer, after: int, between: int, size: int
) -> Lines: ...
