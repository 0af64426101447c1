from typing import Self, final

from gzdvcf.columns.typed.field_texts import FieldTexts
from gzdvcf.expressions.numbers import CellNumbers, Numbers

VARIANT_TYPES: dict[str, int]
COUNTS: dict[str, int]

@final
class VariantTypes(Numbers):
    def __new__(cls, ref: FieldTexts, alt: FieldTexts) -> Self: ...

@final
class AltCount(Numbers):
    def __new__(cls, alt: FieldTexts) -> Self: ...

@final
class LengthChanges(Numbers):
    def __new__(cls, ref: FieldTexts, alt: FieldTexts) -> Self: ...

@final
class AlleleCounts(Numbers):
    def __new__(
        cls,
        name: str,
        index: int,
        alt: FieldTexts,
        genotypes: CellNumbers | None,
        counts: Numbers | None,
        total: Numbers | None,
    ) -> Self: ...
