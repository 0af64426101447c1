from typing import Self

class Mixer:
    def __new__(cls, inputs: int, symbols: int, count_limit: int, coded: bytes | None = None) -> Self: ...
