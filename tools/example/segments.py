"""A run of sites that one chain carries from Primary to Luft."""

from random import Random
from typing import NamedTuple

from tools.example.bases import Stretch, random_bases, reverse_complement, shared
from tools.example.sites import Site

FLANK = 20


class Place(NamedTuple):
    """Where a segment starts on a contig, counted from 0."""

    contig: str
    start: int


class PlacedSite(NamedTuple):
    """A site between its flanks. Offsets count from the segment's start, along the Primary strand."""

    kind: str
    site: Site
    primary_offset: int
    luft_offset: int
    primary_window: str
    luft_window: str


class Segment:
    def __init__(self, rng: Random, sites: list[tuple[str, Site]], reverse: bool) -> None:
        self.reverse = reverse
        self.stretches: list[Stretch] = []
        self.sites: list[PlacedSite] = []
        primary_offset = luft_offset = 0
        for kind, site in sites:
            window = [shared(random_bases(rng, FLANK)), *site.stretches, shared(random_bases(rng, FLANK))]
            primary = "".join(stretch.primary for stretch in window)
            luft = "".join(stretch.luft for stretch in window)
            self.stretches += window
            self.sites.append(PlacedSite(kind, site, primary_offset, luft_offset, primary, luft))
            primary_offset += len(primary)
            luft_offset += len(luft)
        self.primary = "".join(placed.primary_window for placed in self.sites)
        self.luft = self.as_in_luft("".join(placed.luft_window for placed in self.sites))

    def as_in_luft(self, bases: str) -> str:
        return reverse_complement(bases) if self.reverse else bases

    def window_offset(self, placed: PlacedSite) -> int:
        """Where the site's window starts in `self.luft`."""
        if self.reverse:
            return len(self.luft) - placed.luft_offset - len(placed.luft_window)
        return placed.luft_offset

    def haplotypes(self, placed: PlacedSite) -> list[str]:
        """What each allele spells over the site's window in Luft. One with no bases stands for itself."""
        site = placed.site
        window = placed.luft_window if site.spelled_in_luft else placed.primary_window
        start = FLANK + site.offset
        before, after = window[:start], window[start + len(site.alleles[0]) :]
        return [
            self.as_in_luft(before + allele + after).upper() if allele.isalpha() else allele
            for allele in site.alleles
        ]

    def chain(self, number: int, primary: Place, primary_size: int, luft: Place, luft_size: int) -> str:
        # On the reverse strand, a chain counts Luft positions from the contig's far end.
        luft_start = luft_size - luft.start - len(self.luft) if self.reverse else luft.start
        lines = [
            f"chain {len(self.primary)} {primary.contig} {primary_size} + {primary.start} "
            f"{primary.start + len(self.primary)} {luft.contig} {luft_size} {'-' if self.reverse else '+'} "
            f"{luft_start} {luft_start + len(self.luft)} {number}"
        ]
        aligned = 0
        for stretch in self.stretches:
            if stretch.aligned:
                aligned += len(stretch.primary)
            elif stretch.primary or stretch.luft:
                lines.append(f"{aligned}\t{len(stretch.primary)}\t{len(stretch.luft)}")
                aligned = 0
        return "\n".join([*lines, str(aligned), "", ""])
