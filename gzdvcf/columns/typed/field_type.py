"""What a field is as an array: its name, the type of its values, and how many a record has."""

from typing import NamedTuple

CHROM, POS, END, ID, REF, ALT, QUAL, FILTER, PHASED = b"CHROM POS END ID REF ALT QUAL FILTER PHASED".split()
SITE_FIELDS = (CHROM, POS, END, ID, REF, ALT, QUAL, FILTER)
GENOTYPE = b"FORMAT/GT"
LINE = b"LINE"
"""The whole record, as `cat` prints it."""
TEXT, CHARACTER, FLAG = "O", "S1", "?"


def is_per_sample(field: bytes) -> bool:
    return field == PHASED or field.startswith(b"FORMAT/")


class FieldType(NamedTuple):
    """How a field is to be read as an array.

    Any field can be read as any type. What the type cannot hold is missing.
    """

    name: bytes
    """Such as `POS`, `INFO/AF` or `FORMAT/GT`."""
    dtype: str
    """As NumPy names it."""
    width: int = 1
    has_dimension: bool = False
    """Whether its arrays have a last dimension, of `width` values."""
    number: str = "1"
    description: str = ""
    departure: str = ""
    """How its values depart from its declaration, if they do."""

    @property
    def is_per_sample(self) -> bool:
        return is_per_sample(self.name)

    @property
    def is_text(self) -> bool:
        return self.dtype in (TEXT, CHARACTER)
