from typing import Final, Self

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.codecs.stream import Support, SupportPool

MAX_SLOTS: int

class Shapes:
    slots: Final[int]
    def __new__(cls, entries: Lines) -> Self: ...
    def slot_supports(self, support: Support, ids: Buffer | None, pool: SupportPool) -> list[Support]: ...
