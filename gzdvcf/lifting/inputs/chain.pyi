from typing import NamedTuple, Self

class Stretch(NamedTuple):
    contig: str
    length: int
    start: int
    end: int

class Chain(NamedTuple):
    score: float
    primary: Stretch
    luft: Stretch
    is_reversed: bool

class ChainFile:
    def __new__(cls, text: bytes, chains: list[Chain] | None = None) -> Self: ...
