from typing import Self

from gzdvcf.buffers.buffer import Buffer

class Alphabet: ...

class Spelling:
    def __new__(cls, values: Buffer, scale: float = 1) -> Self: ...
