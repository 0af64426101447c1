"""What the example data's tags must become when a record's alleles change places.

`order` lists, for each allele of the result, its number in the source, or None for a new allele.
"""

import re
from decimal import Decimal
from itertools import combinations_with_replacement

FREQUENCIES = {"AF", "VAF"}
COUNTS = {"AC": "AN", "AC_panel": "AN_panel"}
PER_ALLELE = {"AD", "ADF", "ADR"}
STRAND_PAIRS = {"DP4", "SB"}
OTHER_STRAND = {"ADF": "ADR", "ADR": "ADF"}
SWITCH = [1, 0]


def genotypes(alleles, ploidy):
    """In the order of a Number=G field."""
    return sorted(combinations_with_replacement(range(alleles), ploidy), key=lambda copies: copies[::-1])


def renumbered(call, order):
    return re.sub(r"\d+", lambda allele: str(order.index(int(allele[0]))), call)


def per_allele(values, order):
    return ["." if old is None else values[old] for old in order]


def per_genotype(values, order, ploidy):
    by_genotype = dict(zip(genotypes(len(order) - order.count(None), ploidy), values, strict=True))
    olds = ([order[allele] for allele in genotype] for genotype in genotypes(len(order), ploidy))
    return ["." if None in old else by_genotype[tuple(sorted(old))] for old in olds]


def shares(values, order, total):
    numbers = [Decimal(value) for value in values]
    decimals = max(0, *(-number.as_tuple().exponent for number in numbers))
    numbers.insert(0, total - sum(numbers))
    return [f"{numbers[old]:.{decimals}f}" for old in order[1:]]


def negated(value):
    if Decimal(value) == 0:
        return value
    return value[1:] if value.startswith("-") else f"-{value}"


def permuted_values(tag, values, order, ploidy, info):
    if values == ["."]:
        return values
    if tag in FREQUENCIES:
        return shares(values, order, 1)
    if tag in COUNTS:
        return shares(values, order, int(info[COUNTS[tag]]))
    if tag == "DS":
        return shares(values, order, ploidy)
    if tag in PER_ALLELE:
        return per_allele(values, order)
    if tag == "PL":
        return per_genotype(values, order, ploidy)
    if tag == "GT":
        return [renumbered(values[0], order)]
    if order == SWITCH and tag in STRAND_PAIRS:
        return values[2:] + values[:2]
    if order == SWITCH and tag == "ES":
        return [negated(values[0])]
    return values


def new_name(tag, order, reverse):
    changed = order[0] != 0
    beyond_switch = changed and order != SWITCH
    if (
        tag == "CLNHGVS"
        or (changed and tag in ("MAX_AF", "SCORE"))
        or (beyond_switch and tag in {*STRAND_PAIRS, "ES"})
    ):
        return f"DROP_{tag}"
    return OTHER_STRAND.get(tag, tag) if reverse else tag


def expected_tags(tags, order, reverse, ploidy=None):
    expected = {}
    for tag, value in tags.items():
        if tag == "AF" and order[0] != 0 and value == "1.25":
            expected["DROP_AF"] = value
            continue
        if value is not None and order[0] != 0:
            value = ",".join(permuted_values(tag, value.split(","), order, ploidy, tags))
        if reverse and tag == "BaseCounts":
            value = ",".join(value.split(",")[::-1])
        if reverse and tag in STRAND_PAIRS and value != "." and new_name(tag, order, reverse) == tag:
            value = ",".join(value.split(",")[place] for place in (1, 0, 3, 2))
        expected[new_name(tag, order, reverse)] = value
    return expected


def expected_calls(source, order, reverse):
    return [expected_tags(call, order, reverse, len(re.split("[/|]", call["GT"]))) for call in source.calls]


def expected_info(source, lifted, order, reverse):
    """`lifted` gives the new position and alleles, which END and AA follow."""
    info = expected_tags(source.own_info, order, reverse)
    if "AA" in info:
        info["AA"] = lifted.alleles[order.index(source.alleles.index(info["AA"]))]
    if "END" in info:
        moved = lifted.pos + len(lifted.alleles[0]) - source.pos - len(source.alleles[0])
        info["END"] = str(int(info["END"]) + moved)
    return info
