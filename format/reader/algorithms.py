"""The RendAlgs: a field's value in the other rendition."""

import re
from collections.abc import Callable
from decimal import MAX_PREC, Decimal, localcontext
from itertools import combinations_with_replacement
from math import comb
from typing import NamedTuple

from format.reader.alleles import Alleles

UNKNOWN = (b"", b".")


class Field(NamedTuple):
    """A field's values, and all that an algorithm may look at."""

    values: list[bytes]
    alleles: Alleles
    rescued: bool
    end_shift: int
    ploidy: int
    """The sample's, or 0."""
    total: bytes


def renumber(field: Field) -> list[bytes]:
    def other(digits: re.Match[bytes]) -> bytes:
        return b"%d" % field.alleles.sources.index(int(digits[0]))

    return [re.sub(rb"\d+", other, value) for value in field.values]


def genotypes(alleles: int, ploidy: int) -> list[tuple[int, ...]]:
    return sorted(combinations_with_replacement(range(alleles), ploidy), key=lambda copies: copies[::-1])


def permute(field: Field, ploidy: int) -> list[bytes]:
    sources = field.alleles.sources
    own = genotypes(len(field.alleles.own), ploidy)
    if len(own) != len(field.values):
        return field.values
    values = dict(zip(own, field.values, strict=True))
    others = ([sources[allele] for allele in genotype] for genotype in genotypes(len(sources), ploidy))
    return [values.get(tuple(sorted(-1 if old is None else old for old in olds)), b".") for olds in others]


def per_allele(field: Field) -> list[bytes]:
    return permute(field, ploidy=1)


def per_genotype(field: Field) -> list[bytes]:
    count, alleles = len(field.values), len(field.alleles.own)
    ploidy = next((p for p in range(1, count + 1) if comb(alleles + p - 1, p) >= count), 1)
    unfit = ploidy < field.ploidy or (ploidy > 2 and not field.rescued)
    return field.values if unfit and set(field.values) <= set(UNKNOWN) else permute(field, ploidy)


def exchange_pairs(field: Field) -> list[bytes]:
    return field.values[2:] + field.values[:2] if len(field.values) == 4 else field.values


def share_total(field: Field) -> list[bytes]:
    if len(field.values) != len(field.alleles.own) - 1:
        return field.values
    alts = [None if value in UNKNOWN else Decimal(value.decode()) for value in field.values]
    known = [number for number in alts if number is not None]
    total = Decimal(field.total.decode() if known else 0)
    places = max(0, *(-int(number.as_tuple().exponent) for number in [total, *known]))
    with localcontext(prec=MAX_PREC):
        shares = [max(total - sum(known), Decimal(0)) if known == alts else None, *alts]
        others = [shares[source or 0] for source in field.alleles.sources[1:]]
        return [b"." if share is None else f"{abs(share):.{places}f}".encode() for share in others]


def negate(field: Field) -> list[bytes]:
    def negated(value: bytes) -> bytes:
        if value in UNKNOWN or re.fullmatch(rb"(?i)[+-]?([0.]+(e.*)?|nan?)", value):
            return value
        return value[1:] if value.startswith(b"-") else b"-" + value.removeprefix(b"+")

    return [negated(value) for value in field.values]


def reverse(field: Field) -> list[bytes]:
    return field.values if field.alleles.xstrand == b"-" else field.values[::-1]


def move_end(field: Field) -> list[bytes]:
    return [b"%d" % (int(value) + field.end_shift) for value in field.values]


def follow_alleles(field: Field) -> list[bytes]:
    parts = (value.partition(b"|") for value in field.values)
    return [field.alleles.follow(bases) + bar + rest for bases, bar, rest in parts]


Algorithm = Callable[[Field], list[bytes]]

WHEN_ALLELES_MOVE: dict[bytes, Algorithm] = {
    b"GT": renumber,
    b"R": per_allele,
    b"G": per_genotype,
    b"R2": exchange_pairs,
    b"A_": share_total,
    b"PLOIDY": share_total,
    b"NEG": negate,
}
ALWAYS: dict[bytes, Algorithm] = {b"XREV": reverse, b"END": move_end, b"ALLELE": follow_alleles}


def other_value(name: bytes, field: Field) -> bytes:
    name = b"A_" if name.startswith(b"A_") else name
    algorithm = ALWAYS.get(name) or (WHEN_ALLELES_MOVE.get(name) if field.alleles.move else None)
    value = b",".join(field.values)
    return b",".join(algorithm(field)) if algorithm and value not in UNKNOWN else value
