from collections.abc import Callable
from typing import Final, Self, final

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.codecs.stream import Support, SupportPool
from gzdvcf.codecs.stream_decoder import StreamDecoder
from gzdvcf.columns.decode.cell_choice import CellChoice
from gzdvcf.columns.decode.cell_cursor import Cursor

@final
class Column:
    has_shapes: Final[bool]
    def __new__(
        cls,
        streams: StreamDecoder,
        pool: SupportPool,
        find_support: Callable[[], Support],
        entries: int,
        kind: int,
    ) -> Self: ...
    @property
    def support(self) -> Support: ...
    @property
    def entries(self) -> Lines: ...
    @property
    def ids(self) -> Buffer | None: ...
    def cursor(self, choice: CellChoice | None = None) -> Cursor: ...

def read_kind(streams: StreamDecoder) -> tuple[int, int]: ...
def checked_ids(streams: StreamDecoder, number: int, entries: int) -> Buffer: ...
def start_columns(columns: list[Column]) -> None: ...
def read_column(
    streams: StreamDecoder, pool: SupportPool, find_support: Callable[[], Support], nested: bool = False
) -> Column: ...
