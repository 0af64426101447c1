"""The INFO and FORMAT values of a joined record: those of its rows that are still true of the whole."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations_with_replacement
from math import comb

from gzdvcf.buffers.utf8 import to_text
from gzdvcf.container.row_kinds import System
from gzdvcf.dvcf.fields.rules import name_of, rendalg_of, step
from gzdvcf.dvcf.lift_settings import LiftSettings

Numbering = Sequence[int | None]
"""For each allele of the joined record, its number in one row, or None."""

_WEAKEST_COUNTS = (b"FORMAT/DP", b"FORMAT/GQ", b"FORMAT/MIN_DP")
_BOUND_TO_SPELLING = ("END", "CIGAR", "ALLELE")
_MOST_GENOTYPES = 1 << 16


def tag_natures(settings: LiftSettings) -> Callable[[bytes], str]:
    """A function that says what a tag's values go with: "A", "R", "G", "site", "row" or "spelling"."""

    @cache
    def nature(raw_key: bytes) -> str:
        key = to_text(raw_key)
        algorithm = settings.resolve(key).algorithm
        if algorithm in _BOUND_TO_SPELLING:
            return "spelling"
        line = settings.resolver.declared.get(key)
        for number in (rendalg_of(algorithm).declaration[0], line.attributes.get("Number") if line else ""):
            if number in ("A", "R", "G"):
                return number
        at_a_switch = step(settings.resolve, key, ["refalt"], System.LUFT)
        stays = (
            at_a_switch and at_a_switch[0] == name_of(key) and "refalt" not in rendalg_of(algorithm).events
        )
        return "site" if stays else "row"

    return nature


class JoinedValues:
    """Joins the values of one record's rows.

    `stand_ins` are numberings for genotype likelihoods. They are None if the rows' likelihoods are of
    different sites, and so cannot be compared.
    """

    def __init__(
        self,
        nature: Callable[[bytes], str],
        numberings: Sequence[Numbering],
        stand_ins: Sequence[Numbering] | None,
    ) -> None:
        self._nature, self._numberings, self._stand_ins = nature, numberings, stand_ins
        self.join = cache(self._join)

    def _join(
        self, key: bytes, values: tuple[bytes | None, ...], counts: tuple[int, ...], ploidy: int
    ) -> bytes | None:
        """The joined value of a tag, or None if it has none. A flag's is empty.

        `counts` are the rows' numbers of alleles. `ploidy` is 0 if values by allele no longer hold.
        """
        nature = self._nature(key)
        if nature in ("A", "R", "G"):
            return self._by_allele(nature, values, counts, ploidy) if ploidy else None
        if nature == "spelling" or (nature == "row" and len(values) > 1):
            return None
        if len(set(values)) == 1:
            return values[0]
        if key in _WEAKEST_COUNTS and all(value and value.isdigit() and len(value) < 19 for value in values):
            return min(filter(None, values), key=int)
        return None

    def _by_allele(
        self, number: str, values: Sequence[bytes | None], counts: Sequence[int], ploidy: int
    ) -> bytes | None:
        """Each allele's or genotype's value, from the rows that have it. It is a dot where they disagree."""
        numberings = self._stand_ins if number == "G" else self._numberings
        ploidy, skipped = ploidy if number == "G" else 1, int(number == "A")
        if numberings is None or comb(len(numberings[0]) + ploidy - 1, ploidy) > _MOST_GENOTYPES:
            return None
        genotypes = _genotypes(len(numberings[0]), ploidy)[skipped:]
        found: list[set[bytes]] = [set() for _ in genotypes]
        for value, numbering, count in zip(values, numberings, counts, strict=True):
            items = (value or b"").split(b",")
            if not value or len(items) != comb(count + ploidy - 1, ploidy) - skipped:
                continue
            for genotype, seen in zip(genotypes, found, strict=True):
                own = [its for allele in genotype if (its := numbering[allele]) is not None]
                if len(own) == ploidy and (place := _place_of(own) - skipped) >= 0:
                    seen.add(items[place])
        if not any(found) or (number == "G" and any(len(seen) > 1 for seen in found)):
            return None
        return b",".join(seen.pop() if len(seen) == 1 else b"." for seen in found)


@cache
def _genotypes(alleles: int, ploidy: int) -> list[tuple[int, ...]]:
    """In the order of a Number=G tag."""
    return sorted(combinations_with_replacement(range(alleles), ploidy), key=_place_of)


def _place_of(genotype: Sequence[int]) -> int:
    return sum(comb(allele + place, place + 1) for place, allele in enumerate(sorted(genotype)))
