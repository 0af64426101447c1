"""What a worker is given to join and fill: rows that need no others, and what it must know of those."""

from array import array
from typing import NamedTuple

from gzdvcf.buffers.buffer import Buffer

ALL, BLOCKS, BED = "all", "blocks", "BED"
"""What --fill is given: one of the first two words, or a file."""
NO_END = 1 << 62

Intervals = tuple["array[int]", "array[int]"]
"""The first and the last bases of disjoint intervals in order, counted from 1."""


class Territory(NamedTuple):
    """The bases of one contig that belong to a portion, counted from 0. No site crosses its ends."""

    start: int
    end: int
    """NO_END if no later portion has rows on the contig."""
    callable: "array[int]"
    """The start and the end of each interval of the BED that lies in it."""


class CallsSoFar(NamedTuple):
    """What earlier rows of a contig have shown of the samples."""

    ploidies: bytes = b""
    last_start: int = -1
    deletions: tuple[tuple[int, bytes], ...] = ()
    """The end and the line of each symbolic deletion that is still open."""


class Portion(NamedTuple):
    """Some sorted rows."""

    text: Buffer
    position: int
    """How many of the file's stored bytes lie behind them, for progress."""
    territories: dict[bytes, Territory]
    before: CallsSoFar
    following: bytes
    """The next row, if it lies on the last contig of these."""
