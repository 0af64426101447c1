from typing import Self

from gzdvcf.codecs.stream import Support
from gzdvcf.vcf.buffer import Buffer
from gzdvcf.vcf.lines import Lines

MAX_SLOTS: int

class Shapes:
    @property
    def slots(self) -> int: ...
    def __new__(cls, entries: Lines) -> Self: ...
    def slot_supports(self, support: Support, ids: Buffer | None) -> list[Support]: ...
