from array import array

from gzdvcf.columns.cursor import Cursor
from gzdvcf.columns.layouts import Layouts
from gzdvcf.vcf.buffer import Buffer
from gzdvcf.vcf.lines import Lines

class Formats:
    def __init__(self, layouts: Layouts, ids: Buffer, only: bytes | None) -> None: ...
    def keys_printed(self) -> set[int]: ...

class TilePrinter:
    def __init__(
        self,
        cursors: list[Cursor | None],
        lanes: int,
        omitted: Buffer | None,
        chosen: list[tuple[int, int]] | None,
    ) -> None: ...

class RecordPrinter:
    @property
    def lines(self) -> Lines: ...
    def __init__(
        self,
        fixed: list[Cursor],
        info_layouts: Layouts,
        info_ids: Buffer,
        info: list[Cursor | None],
        formats: Formats | None,
        tiles: list[TilePrinter],
        chosen: int,
        size: int,
    ) -> None: ...
    def add_line(self, line: bytes) -> None: ...
    def print_range(self, first: int, end: int) -> None: ...
    def print_rows(self, rows: array[int] | memoryview, escaped_before: int) -> None: ...

def print_items(
    cursors: list[Cursor], continues: Buffer, omitted: Buffer | None, after: int, between: int, size: int
) -> Lines: ...
