from typing import Self

from gzdvcf.buffers.buffer import Buffer

LANE: int
ROW: int
ABOVE: int
LEFT: int
FIRST_STREAM: int
ZERO_TEST: int
FINEST: int
EXACT: int

class Context:
    def __new__(
        cls, outer: Buffer | None = None, classes: int = 1, own: int = 0, own_grain: int = 0
    ) -> Self: ...
    def with_own(self, own: int, grain: int) -> Context: ...
    def hashed_with(self, values: Buffer, grain: int) -> Context: ...
    def crossed_with(self, other: Context) -> Context: ...

def classify(values: Buffer, grain: int) -> Context: ...
