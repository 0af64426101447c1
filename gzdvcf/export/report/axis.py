"""The stretches of one coordinate system that hold records, laid end to end."""

from collections.abc import Iterator, Mapping
from itertools import accumulate, count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gzdvcf.buffers.utf8 import to_text
from gzdvcf.vcf.loci import Loci
from gzdvcf.vcf.loci_arrays import loci_as_arrays

MOST_NAMED_CONTIGS = 30
MOST_BINS = 300

Extents = dict[bytes, tuple[int, int]]
"""The least and greatest POS on each contig."""


class Stretch(NamedTuple):
    """Part of one contig, or all the minor contigs together. It is a whole number of bins."""

    name: str
    start: int
    bin_width: int
    bins: int
    is_pooled: bool

    @classmethod
    def covering(cls, name: str, low: int, high: int, *, is_pooled: bool = False) -> "Stretch":
        """A stretch of bins of a round width that covers the positions from `low` to `high`."""
        width = round_step((high - low + 1) / MOST_BINS)
        return cls(name, low // width * width, width, high // width - low // width + 1, is_pooled)

    @property
    def length(self) -> int:
        return self.bin_width * self.bins


class Placed(NamedTuple):
    """Where some rows lie. Offsets are floats, since pooled contigs could overflow an integer."""

    stretch: NDArray[np.intp]
    offset: NDArray[np.float64]


class Axis:
    """One coordinate system as a line of stretches, on which records can be placed."""

    def __init__(self, extents: Extents, records: Mapping[bytes, int]) -> None:
        """`records` has the contigs in their order. Those with the most records get a stretch each."""
        rank = {name: place for place, name in enumerate(records)}
        names = sorted(extents, key=lambda name: rank.get(name, len(rank)))
        named = set(sorted(names, key=lambda name: -records.get(name, 0))[:MOST_NAMED_CONTIGS])
        if len(names) == len(named) + 1:
            named = set(names)
        self.stretches: list[Stretch] = []
        self._places: dict[bytes, tuple[int, int]] = {}
        """Each contig's stretch, and what to add to a POS to get its offset there."""
        for name in filter(named.__contains__, names):
            stretch = Stretch.covering(to_text(name), *extents[name])
            self._places[name] = (len(self.stretches), -stretch.start)
            self.stretches.append(stretch)
        if minor := [name for name in names if name not in named]:
            pooled = 0
            for name in minor:
                low, high = extents[name]
                self._places[name] = (len(self.stretches), pooled - low)
                pooled += high - low + 1
            label = f"{len(minor):,} other contigs"
            self.stretches.append(Stretch.covering(label, 0, pooled - 1, is_pooled=True))
        *self.starts, self.length = accumulate((stretch.length for stretch in self.stretches), initial=0)

    def place(self, loci: Loci, rows: NDArray[np.bool_]) -> Placed:
        """The stretch and the offset of each of the chosen rows."""
        contigs, positions, _ = loci_as_arrays(loci)
        places = np.array([self._places.get(name, (0, 0)) for name in loci.names], float).reshape(-1, 2)
        stretch, shift = places[contigs[rows]].T
        return Placed(stretch.astype(np.intp), positions[rows] + shift)

    def bins(self, placed: Placed) -> NDArray[np.intp]:
        """The bin of each row within its stretch."""
        widths = np.array([stretch.bin_width for stretch in self.stretches], float)[placed.stretch]
        last = np.array([stretch.bins - 1 for stretch in self.stretches], np.intp)[placed.stretch]
        return np.asarray(np.clip(placed.offset // widths, 0, last), np.intp)

    def cells(self, placed: Placed, cells: int) -> NDArray[np.intp]:
        """The cell of each row, if the whole axis is cut into so many."""
        along = np.array(self.starts, float)[placed.stretch] + placed.offset
        return np.asarray(np.clip(along * cells / float(self.length or 1), 0, cells - 1), np.intp)


def extents_of(loci: Loci) -> Extents:
    contigs, positions, _ = loci_as_arrays(loci)
    contigs, positions = contigs[contigs >= 0], positions[contigs >= 0]
    low, high = np.full(len(loci.names), np.iinfo(np.int64).max), np.full(len(loci.names), -1)
    np.minimum.at(low, contigs, positions)
    np.maximum.at(high, contigs, positions)
    found = zip(loci.names, low.tolist(), high.tolist(), strict=True)
    return {name: (least, greatest) for name, least, greatest in found if least <= greatest}


def widen(extents: Extents, more: Extents) -> None:
    """Extend `extents` in place to cover `more`."""
    for name, (low, high) in more.items():
        known_low, known_high = extents.get(name, (low, high))
        extents[name] = (min(low, known_low), max(high, known_high))


def round_step(least: float) -> int:
    """The first of 1, 2, 5, 10, 20, ... that is no less."""
    steps: Iterator[int] = (digit * 10**power for power in count() for digit in (1, 2, 5))
    return next(step for step in steps if step >= least)
