from typing import Final, Self, final

from gzdvcf.columns.typed.field_texts import FieldTexts
from gzdvcf.expressions.numbers import Numbers
from gzdvcf.expressions.subscripts import Subscript
from gzdvcf.expressions.text_tests import ItemTest

COMPARISONS: dict[str, int]

class Condition:
    lanes: Final[int]
    def flags(self, rows: int) -> bytearray: ...

@final
class Comparison(Condition):
    def __new__(cls, operator: str, left: Numbers, right: Numbers, mask: bytes | None) -> Self: ...

class CellTest(Condition): ...

@final
class Remembered(CellTest):
    def __new__(cls, texts: FieldTexts, operand: Condition) -> Self: ...

@final
class TextTest(CellTest):
    def __new__(cls, texts: FieldTexts, mask: bytes | None, subscript: Subscript, test: ItemTest) -> Self: ...

@final
class TextPair(Condition):
    def __new__(cls, wants_equal: bool, left: FieldTexts, right: FieldTexts, mask: bytes | None) -> Self: ...

@final
class Logic(Condition):
    def __new__(cls, operator: str, left: Condition, right: Condition, mask: bytes | None) -> Self: ...

@final
class Exclusion(Condition):
    def __new__(cls, operand: Condition, by_sample: bool) -> Self: ...

@final
class PassCount(Numbers):
    def __new__(cls, operand: Condition, divisor: float) -> Self: ...
