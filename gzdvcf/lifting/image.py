"""A place in the Luft reference, as Python code sees it."""

from typing import NamedTuple


class Image(NamedTuple):
    """Where a Primary base lies in Luft."""

    contig: bytes
    pos: int
    is_reversed: bool
    chain: int
    """Its place among the chains of the Primary contig."""
