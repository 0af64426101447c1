from typing import Final, Self

from gzdvcf.buffers.buffer import Buffer

class Alphabet:
    size: Final[int]

class Spelling:
    alphabet: Final[Alphabet]
    letters: Final[Buffer]
    raw_bit_count: Final[int]
    def __new__(cls, values: Buffer, scale: float = 1) -> Self: ...
