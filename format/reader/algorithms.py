"""The RendAlgs: a field's value in the other rendition."""

import re
from collections.abc import Callable
from decimal import MAX_PREC, Decimal, localcontext
from itertools import combinations_with_replacement
from math import comb
from typing import NamedTuple

from format.reader.alleles import COMPLEMENTS, Alleles
from format.reader.record import Record

UNKNOWN = (b"", b".")
INSERTIONS = b"INS ins Ins INSERTION insertion Insertion SO:0000667".split()
DELETIONS = b"DEL del Del DELETION deletion Deletion SO:0000159".split()
OPPOSITE_TYPES = dict(zip(INSERTIONS + DELETIONS, DELETIONS + INSERTIONS, strict=True))


class Field(NamedTuple):
    """A field's values, and all that an algorithm may look at."""

    values: list[bytes]
    alleles: Alleles
    any_ploidy: bool
    own: Record
    moved: Record
    """`own` with the other contig and POS."""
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
    unfit = ploidy < field.ploidy or (ploidy > 2 and not field.any_ploidy)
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
    return field.values[::-1]


def move_end(field: Field) -> list[bytes]:
    shift = field.moved.pos + len(field.alleles.other[0]) - field.own.pos - len(field.own.alleles[0])
    return [b"%d" % (int(value) + shift) for value in field.values]


def follow_alleles(field: Field) -> list[bytes]:
    parts = (value.partition(b"|") for value in field.values)
    return [field.alleles.follow(bases) + bar + rest for bases, bar, rest in parts]


def per_allele_and_strand(field: Field) -> list[bytes]:
    pieces = re.split(rb"([,|])", b",".join(field.values))
    values = pieces[::2]
    if not set(values) <= set(UNKNOWN):
        exchange = (field.alleles.xstrand != b"-") + 2 * field.alleles.move
        pieces[::2] = [values[place ^ exchange] for place in range(len(values))]
    return [b"".join(pieces)]


def reverse_sets(field: Field) -> list[bytes]:
    sets = b",".join(field.values).split(b"|")
    if len(field.values) == 1:
        return [b"|".join(sets[::-1])]
    labelled = (each.rpartition(b":") for each in sets)
    return [b"|".join(label + colon + b",".join(rest.split(b",")[::-1]) for label, colon, rest in labelled)]


def complement_each(field: Field) -> list[bytes]:
    def complement(found: re.Match[bytes]) -> bytes:
        if found[0] in UNKNOWN:
            return found[0]
        number = Decimal(found[0].decode())
        with localcontext(prec=MAX_PREC):
            return f"{1 - number:.{max(0, -int(number.as_tuple().exponent))}f}".encode()

    return [re.sub(rb"[^|]+", complement, value) for value in field.values]


def turn_bases(field: Field) -> list[bytes]:
    def turned(run: re.Match[bytes]) -> bytes:
        return run[0] if run[0].upper().translate(None, b"ACGTN") else run[0][::-1].translate(COMPLEMENTS)

    return [re.sub(rb"[A-Za-z]+", turned, value) for value in field.values]


def opposite_type(field: Field) -> list[bytes]:
    return [OPPOSITE_TYPES.get(value, value) for value in field.values]


def opposite_cigar(field: Field) -> list[bytes]:
    return [value.translate(bytes.maketrans(b"ID", b"DI")) for value in field.values]


Algorithm = Callable[[Field], list[bytes]]

WHEN_ALLELES_MOVE: dict[bytes, Algorithm] = {
    b"GT": renumber,
    b"R": per_allele,
    b"G": per_genotype,
    b"R2": exchange_pairs,
    b"A_": share_total,
    b"PLOIDY": share_total,
    b"NEG": negate,
    b"RS": per_allele_and_strand,
    b"SWAP": reverse_sets,
    b"EACH_1": complement_each,
    b"TYPE": opposite_type,
    b"SVLEN": negate,
    b"CIGAR": opposite_cigar,
}
ON_THE_REVERSE_STRAND: dict[bytes, Algorithm] = {
    b"XREV": reverse,
    b"RS": per_allele_and_strand,
    b"XNEG": negate,
    b"BASES": turn_bases,
}
ALWAYS: dict[bytes, Algorithm] = {
    b"END": move_end,
    b"ALLELE": follow_alleles,
    b"CHROM": lambda field: [field.moved.chrom],
    b"POS": lambda field: [b"%d" % field.moved.pos],
}


def other_value(name: bytes, field: Field) -> bytes:
    name = b"A_" if name.startswith(b"A_") else name
    algorithm = (
        ALWAYS.get(name)
        or (WHEN_ALLELES_MOVE.get(name) if field.alleles.move else None)
        or (ON_THE_REVERSE_STRAND.get(name) if field.alleles.xstrand != b"-" else None)
    )
    value = b",".join(field.values)
    return b",".join(algorithm(field)) if algorithm and value not in UNKNOWN else value
