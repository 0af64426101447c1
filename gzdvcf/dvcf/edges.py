"""How far the first and the last rows of a lifted block reach, which shows whether they meet another's."""

from typing import NamedTuple

CLAIM_REACH = 1000
"""What a row spells out in Luft is followed no further than this before its POS."""


class Edge(NamedTuple):
    """The sorted run of rows at one end of a block. Places count from 0."""

    contig: bytes
    start: int
    """That of the row at the very end."""
    rows_reach: int
    """The furthest outward that any REF goes."""
    claims_reach: int
    """The furthest outward that a row goes whose REF changes, or -1 if there is none."""


class Edges(NamedTuple):
    """The two ends of a block."""

    first: Edge
    last: Edge
