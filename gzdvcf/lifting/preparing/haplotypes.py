"""What a sample's calls in several rows say of its haplotypes over all of them."""

import re
from collections.abc import Sequence
from functools import cache
from itertools import pairwise, permutations, product
from math import factorial
from typing import NamedTuple

_MOST_PHASINGS = 512
_SEPARATOR = re.compile(rb"[/|]")
_SPANNED = -1
"""For the allele `*`. None stands for a dot, and for an allele that names no bases."""


class Edit(NamedTuple):
    """An ALT without the bases that it shares with REF. Places count from the start of the joined record."""

    start: int
    end: int
    bases: bytes


class Span(NamedTuple):
    """Where a row's REF lies in the joined record's, and its alleles in upper case."""

    start: int
    end: int
    alleles: Sequence[bytes]

    def edit(self, number: int) -> Edit:
        ref, alt = self.alleles[0], self.alleles[number]
        before = _shared_start(ref, alt)
        after = _shared_start(ref[before:][::-1], alt[before:][::-1])
        return Edit(self.start + before, self.end - after, alt[before : len(alt) - after])


class Genotype(NamedTuple):
    """A sample's bases over the joined record, for each of its haplotypes; None where they are not known."""

    haplotypes: tuple[bytes | None, ...]
    phased_by: int | None
    """A row whose phase set gives their order, or None if they have no order."""
    is_exact: bool
    """Whether each row's call still stands: no haplotype has two ALTs, and none was lost to a doubt."""


class _Reading(NamedTuple):
    """What one allele from each row comes to."""

    bases: bytes | None
    doubts: int
    """How many conventions it breaks. Of the phasings that are possible, those with the fewest are meant."""
    is_exact: bool


def _shared_start(one: bytes, other: bytes) -> int:
    size = min(len(one), len(other))
    return next((place for place in range(size) if one[place] != other[place]), size)


def collide(one: Edit, other: Edit) -> bool:
    """Whether no haplotype can have both."""
    return one != other and (one[:2] == other[:2] or (one.start < other.end and other.start < one.end))


class Haplotypes:
    """Reads the samples of one site. Those with the same calls cost no second reading."""

    def __init__(self, ref: bytes, rows: Sequence[Span]) -> None:
        self._ref, self._rows = ref, rows
        self.genotype = cache(self._genotype)
        self._read, self._edit = cache(self._reading), cache(lambda row, number: rows[row].edit(number))

    def _genotype(self, calls: tuple[bytes, ...], phase_sets: tuple[bytes, ...]) -> Genotype:
        """The genotype of a sample that has this GT and this PS in each row."""
        numbers = [self._numbers(call, row) for call, row in zip(calls, self._rows, strict=True)]
        ploidy = max(map(len, numbers))
        numbers = [row * ploidy if row == [None] else row for row in numbers]
        # Rows that are phased in one set turn together, and any other that is heterozygous turns alone.
        groups: dict[bytes | int, list[int]] = {}
        for place, (row, call) in enumerate(zip(numbers, calls, strict=True)):
            if len(set(row)) > 1:
                groups.setdefault(place if b"/" in call else phase_sets[place], []).append(place)
        unknown = Genotype((None,) * ploidy, None, False)
        turning = list(groups.values())[1:]
        if any(len(row) != ploidy for row in numbers) or (
            turning and factorial(min(ploidy, 9)) ** len(turning) > _MOST_PHASINGS
        ):
            return unknown
        found: dict[int, list[list[_Reading]]] = {}
        for orders in product(*(permutations(range(ploidy)) for _ in turning)):
            turned = list(numbers)
            for places, order in zip(turning, orders, strict=True):
                for place in places:
                    turned[place] = [numbers[place][haplotype] for haplotype in order]
            readings = [reading for alleles in zip(*turned, strict=True) if (reading := self._read(alleles))]
            if len(readings) == ploidy:
                found.setdefault(sum(reading.doubts for reading in readings), []).append(readings)
        best = found[min(found)] if found else []
        if len({tuple(sorted(reading.bases or b"" for reading in readings)) for readings in best}) != 1:
            return unknown
        phased = [places[0] for key, places in groups.items() if isinstance(key, bytes)]
        if not groups:
            phased = [place for place, call in enumerate(calls) if b"|" in call]
        return Genotype(
            tuple(reading.bases for reading in best[0]),
            phased[0] if phased and not turning else None,
            all(reading.is_exact for reading in best[0]),
        )

    @staticmethod
    def _numbers(call: bytes, row: Span) -> list[int | None]:
        numbers: list[int | None] = []
        for text in _SEPARATOR.split(call.lstrip(b"/|")):
            number = int(text) if text.isdigit() and len(text) < 10 else len(row.alleles)
            allele = row.alleles[number] if number < len(row.alleles) else b"."
            numbers.append(number if allele.isalpha() else _SPANNED if allele == b"*" else None)
        return numbers

    def _reading(self, numbers: tuple[int | None, ...]) -> _Reading | None:
        """None if the alleles contradict each other."""
        pairs = list(zip(self._rows, numbers, strict=True))
        carried = {
            self._edit(place, number): row
            for place, (row, number) in enumerate(pairs)
            if number and number != _SPANNED
        }
        edits = sorted(carried)
        if any(collide(*pair) or pair[0].end > pair[1].start for pair in pairwise(edits)):
            return None
        # A row says nothing of a haplotype that has another allele of its site, or whose deletion spans it.
        open_rows = [
            number
            for row, number in pairs
            if number in (None, _SPANNED)
            and not any(
                other.start == row.start or (other.start <= row.start and row.end <= other.end)
                for other in carried.values()
            )
        ]
        # Rows at one position were split from one site, whose alleles exclude each other.
        doubts = len(carried) - len({row.start for row in carried.values()}) + open_rows.count(_SPANNED)
        if open_rows:
            return _Reading(None, doubts, all(number in (None, _SPANNED) for number in numbers))
        pieces, done = [], 0
        for edit in edits:
            pieces += [self._ref[done : edit.start], edit.bases]
            done = edit.end
        bases = b"".join([*pieces, self._ref[done:]])
        return _Reading(bases or None, doubts, len(edits) <= 1)
