from typing import Self

from gzdvcf.codecs.context import Context
from gzdvcf.codecs.stream import Support
from gzdvcf.vcf.buffer import Buffer

class Guesser:
    def __new__(cls, support: Support, key: Context | None, expects_fresh: bool) -> Self: ...
    def to_symbols(self, values: Buffer) -> Buffer: ...
    def to_values(self, symbols: Buffer) -> None: ...
