"""What it means for a field of text to equal a string, to match a pattern, or to be listed in a file."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from gzdvcf.columns.typed.field_type import GENOTYPE, ID
from gzdvcf.expressions.patterns import compile_pattern

_WHOLE = "\n"
"""As a separator: no cell has it."""
_GENOTYPE_CLASSES = (b"mis", b"ref", b"alt", b"hap", b"hom", b"het", b"r", b"a", b"rr", b"ra", b"aa")


class ItemTest(NamedTuple):
    """A cell passes if `accepts` gives the `wanted` answer for any of its items, unless that `is_negated`."""

    accepts: Callable[[bytes], object]
    separator: str
    when_absent: bool
    """The verdict on a record that lacks the field."""
    wanted: bool = True
    is_negated: bool = False


def string_test(field: bytes, operator: str, string: bytes) -> ItemTest:
    """The test for =, !=, ~ or !~. Raises ValueError with the cause if the string is no pattern."""
    is_negative = operator.startswith("!")
    if field == GENOTYPE and (name := _genotype_class(string)):
        return ItemTest(partial(_is_of_class, name), _WHOLE, is_negative, is_negated=is_negative)
    items = frozenset([string] if field == ID else (string or b".").split(b","))
    when_absent = (b"." in items) != is_negative
    accepts = compile_pattern(string).search if "~" in operator else items.__contains__
    if field == ID:
        return ItemTest(accepts, ";", when_absent, is_negated=is_negative)
    if operator == "!=" and len(items) > 1:
        # Whatever an item is, it differs from one of several.
        accepts = frozenset().__contains__
    return ItemTest(accepts, ",", when_absent, wanted=not is_negative)


def list_test(field: bytes, operator: str, words: frozenset[bytes]) -> ItemTest:
    """The test for = or != beside the words of a file."""
    return ItemTest(
        words.__contains__, ";" if field == ID else ",", operator == "!=", is_negated=operator == "!="
    )


def filter_names(string: bytes) -> frozenset[bytes]:
    return frozenset(string.split(b";")) - {b".", b""}


def filter_test(operator: str, names: frozenset[bytes]) -> ItemTest:
    """The test of FILTER: for just these names in any order, or with ~ for these among others."""
    accepts = partial(_has_filters, names, "~" in operator and bool(names))
    return ItemTest(accepts, _WHOLE, False, is_negated=operator.startswith("!"))


def _has_filters(names: frozenset[bytes], among_others: bool, cell: bytes) -> bool:
    return names <= filter_names(cell) if among_others else names == filter_names(cell)


def _genotype_class(string: bytes) -> bytes | None:
    """The class that a string names. Only for two different ALTs does its case matter."""
    if string in (b"aA", b"Aa"):
        return b"aA"
    name = string.lower().replace(b"ar", b"ra")
    return name if name in _GENOTYPE_CLASSES else None


def _is_of_class(name: bytes, genotype: bytes) -> bool:
    alleles = re.split(rb"[/|]", genotype.lstrip(b"/|"))
    if not all(map(bytes.isdigit, alleles)):
        return name == b"mis"
    distinct = {allele.lstrip(b"0") for allele in alleles}
    has_ref, is_mixed = b"" in distinct, len(distinct) > 1
    if len(alleles) == 1:
        classes = [b"hap", b"r" if has_ref else b"a"]
    elif is_mixed:
        classes = [b"het", b"ra" if has_ref else b"aA"]
    else:
        classes = [b"hom", b"rr" if has_ref else b"aa"]
    return name in (*classes, b"ref" if has_ref and not is_mixed else b"alt")
