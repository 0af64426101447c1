from typing import Self, final

from gzdvcf.buffers.lines import Lines
from gzdvcf.columns.typed.field_texts import FieldTexts
from gzdvcf.expressions.conditions import Condition
from gzdvcf.expressions.numbers import Numbers

class Piece: ...

def print_rows(pieces: list[Piece], rows: int) -> Lines: ...

@final
class Literal(Piece):
    def __new__(cls, text: bytes) -> Self: ...

@final
class SampleName(Piece):
    def __new__(cls, names: bytes) -> Self: ...

@final
class EachSample(Piece):
    def __new__(cls, lanes: int, condition: Condition | None, *pieces: Piece) -> Self: ...

@final
class Cell(Piece):
    def __new__(cls, texts: FieldTexts, index: int, kind: str, is_per_sample: bool) -> Self: ...

@final
class Values(Piece):
    def __new__(cls, numbers: Numbers) -> Self: ...

@final
class Label(Piece):
    def __new__(cls, numbers: Numbers, labels: bytes) -> Self: ...

@final
class SpelledGenotype(Piece):
    def __new__(cls, genotypes: FieldTexts, ref: FieldTexts, alt: FieldTexts) -> Self: ...

@final
class LineColumns(Piece):
    def __new__(cls, lines: FieldTexts, first: int, takes_rest: bool) -> Self: ...
