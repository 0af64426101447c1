from typing import Self

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.codecs.predictors.context import Context
from gzdvcf.codecs.stream import Support

class Guesser:
    def __new__(cls, support: Support, key: Context | None, expects_fresh: bool) -> Self: ...
    def to_symbols(self, values: Buffer) -> Buffer: ...
    def to_values(self, symbols: Buffer) -> None: ...
