"""What is found out about each member of a compressed file."""

from typing import NamedTuple

from gzdvcf.container.schema import Deflater


class Stretch(NamedTuple):
    """A member, or bytes that belong to none. Without a deflater it must be kept as it is."""

    size: int
    text_bytes: int
    deflater: Deflater | None
    by_lines: bool = False
    """Whether it has just the whole lines that fit a block of htslib's."""
