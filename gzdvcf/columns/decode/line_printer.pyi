from array import array
from collections.abc import Callable
from typing import Final, Self

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.columns.decode.cell_cursor import Cursor
from gzdvcf.columns.layouts import Layouts

class Formats:
    keys_printed: Final[set[int]]
    def __new__(cls, layouts: Layouts, ids: Buffer, only: bytes | None) -> Self: ...

class TilePrinter:
    def __new__(
        cls,
        cursors: list[Cursor | None],
        lanes: int,
        omitted: Buffer | None,
        chosen: list[tuple[int, int]] | None,
    ) -> Self: ...

class RecordPrinter:
    def __new__(
        cls,
        fixed: list[Cursor],
        info_layouts: Layouts,
        info_ids: Buffer,
        info: list[Cursor | None],
        formats: Formats | None,
        tiles: list[TilePrinter],
        chosen: int,
        size: int,
        allocate: Callable[[int], Buffer],
    ) -> Self: ...
    def print_lines(
        self, rows: array[int] | memoryview | None, escaped_rows: array[int], escaped: Lines
    ) -> Lines: ...

def print_items(
    cursors: list[Cursor], continues: Buffer, omitted: Buffer, after: int, between: int, size: int
) -> Lines: ...
