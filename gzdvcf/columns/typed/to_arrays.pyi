from typing import Any, Final

from numpy.typing import NDArray

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines

MISSING_WORD: int
FILL_WORD: int

def spread_numbers(
    packed: memoryview,
    bounds: memoryview,
    lanes: int,
    first: int,
    out: NDArray[Any],
    mask: NDArray[Any] | None,
    gap: int,
    is_float: bool,
) -> tuple[int, bool]: ...

class Words:
    entries: Final[Lines]
    def spread(
        self, packed: memoryview, bounds: memoryview, first: int, out: NDArray[Any], split: bool
    ) -> int: ...

def as_vlen(entries: Lines, numbers: NDArray[Any]) -> Buffer: ...
