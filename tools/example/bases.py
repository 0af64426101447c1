"""Random DNA, and the stretches that two genomes are laid out from."""

from random import Random
from typing import NamedTuple

COMPLEMENTS = str.maketrans("ACGTacgt", "TGCAtgca")


class Stretch(NamedTuple):
    """Primary bases and the Luft bases in their place, both read along the Primary strand."""

    primary: str
    luft: str
    aligned: bool


def shared(bases: str) -> Stretch:
    return Stretch(bases, bases, aligned=True)


def mismatch(primary: str, luft: str) -> Stretch:
    return Stretch(primary, luft, aligned=True)


def gap(primary: str, luft: str) -> Stretch:
    return Stretch(primary, luft, aligned=False)


def reverse_complement(bases: str) -> str:
    return bases.translate(COMPLEMENTS)[::-1]


def random_bases(rng: Random, length: int) -> str:
    return "".join(rng.choices("ACGT", k=length))


def distinct_bases(rng: Random, count: int) -> list[str]:
    return rng.sample("ACGT", count)


def base_other_than(rng: Random, bases: str) -> str:
    return rng.choice([base for base in "ACGT" if base not in bases])
