from array import array
from enum import IntEnum
from typing import Final, Self, final

from gzdvcf.columns.typed.field_texts import FieldTexts

SUMMARIES: dict[str, int]

class Reading(IntEnum):
    INTEGERS = 0
    FLOATS = 1
    ALLELES = 2
    LENGTHS = 3
    LENGTH = 4

class Numbers:
    lanes: Final[int]

@final
class Constant(Numbers):
    def __new__(cls, value: float | None) -> Self: ...

@final
class Presence(Numbers):
    def __new__(cls, texts: FieldTexts) -> Self: ...

@final
class CellNumbers:
    def __new__(cls, texts: FieldTexts, reading: Reading, dot: float | None = None) -> Self: ...

@final
class FieldNumbers(Numbers):
    def __new__(
        cls,
        cells: CellNumbers,
        mask: bytes | None,
        subscript: tuple[array[int], int],
        genotypes: CellNumbers | None,
    ) -> Self: ...

@final
class Arithmetic(Numbers):
    def __new__(cls, operator: str, left: Numbers, right: Numbers) -> Self: ...

@final
class Absolute(Numbers):
    def __new__(cls, operand: Numbers) -> Self: ...

@final
class Summary(Numbers):
    def __new__(cls, name: str, operand: Numbers, by_sample: bool) -> Self: ...
