"""Reads catalogue.toml, which says what is known of tags, and finds what it says of one file's."""

import os
import re
import tomllib
from collections.abc import Container, Iterator, Mapping, Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple

from gzdvcf.buffers.utf8 import to_text
from gzdvcf.dvcf.fields.rules import name_of
from gzdvcf.vcf.header import Header

PATH = os.path.join(os.path.dirname(__file__), "catalogue.toml")
EVENTS = {"switch": "refalt", "strand": "strand", "both": "tlafer", "move": "always"}
"""The catalogue's word for each event, and the field of a Rule."""

_NO_SIGNS = re.compile(rb"^#(#(INFO|FORMAT|\w*contig|dvcf_manifest)=|CHROM).*\n?", re.MULTILINE)
_BETWEEN_WORDS = re.compile(r"[_.]|(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)")


class Treatment(NamedTuple):
    """What should become of a tag. Events are named as the fields of a Rule."""

    algorithm: str = "NONE"
    partners: Mapping[str, str] = {}
    aside: frozenset[str] = frozenset()


class _Listing(NamedTuple):
    """One key or pattern in one list of a group."""

    group: int
    key: str
    action: str
    argument: str
    """A RendAlg or an event."""
    partner: str


class Catalogue:
    """The catalogue as it applies to a file with this header, which declares these keys."""

    def __init__(self, header: Header, declared: Container[str]) -> None:
        self._header, self._declared = header, declared

    def entry(self, key: str, attributes: Mapping[str, str]) -> Treatment | None:
        """What the first group that lists the tag says of it, given the attributes of its declaration."""
        exact, patterns = _listings()
        found = [(listing, ()) for listing in exact.get(key, ())] + list(_matches(patterns, key))
        groups = sorted({listing.group for listing, _ in found})
        first = next(
            (group for group in groups if self._holds(_tables()["group"][group], key, attributes)), None
        )
        if first is None:
            return None
        algorithm, partners, aside = "NONE", {}, set()
        for listing, wildcards in found:
            if listing.group != first:
                continue
            if listing.action == "convert":
                algorithm = _filled(listing.argument, wildcards)
            elif listing.action == "exchange":
                partners[EVENTS[listing.argument]] = _filled(listing.partner, wildcards)
            elif listing.action == "aside":
                aside.add(EVENTS[listing.argument])
        return Treatment(algorithm, partners, frozenset(aside))

    def suspected(self, key: str, attributes: Mapping[str, str]) -> frozenset[str]:
        """The events at which the tag's name or declaration suggests that it does not stay true."""
        clues = (clue for clue in _tables()["clue"] if self._holds(clue, key, attributes))
        return frozenset(EVENTS[event] for clue in clues for event in clue["aside"].split())

    def _holds(self, conditions: Mapping[str, Any], key: str, attributes: Mapping[str, str]) -> bool:
        """Whether all the conditions of a group or a clue hold."""
        if "signs" in conditions and not any(map(self._shows, conditions["signs"])):
            return False
        for attribute, undeclared in (("Number", "."), ("Type", "String")):
            allowed = conditions.get(attribute.lower())
            if allowed and attributes.get(attribute, undeclared) not in allowed.split():
                return False
        text = f"{_BETWEEN_WORDS.sub(' ', name_of(key))}. {attributes.get('Description', '')}"
        if "ignoring" in conditions:
            text = re.sub(conditions["ignoring"], " ", text, flags=re.IGNORECASE)
        return all(
            bool(re.search(conditions[name], text, re.IGNORECASE)) == is_wanted
            for name, is_wanted in (("says", True), ("unless", False))
            if name in conditions
        )

    def _shows(self, sign: str) -> bool:
        return sign in self._declared if sign.startswith(("INFO/", "FORMAT/")) else sign.lower() in self._text

    @cached_property
    def _text(self) -> str:
        return to_text(_NO_SIGNS.sub(b"", bytes(self._header))).lower()


@cache
def _tables() -> dict[str, list[dict[str, Any]]]:
    with open(PATH, "rb") as file:
        return tomllib.load(file)


@cache
def _listings() -> tuple[dict[str, list[_Listing]], list[tuple[str, _Listing]]]:
    """Those of plain keys, by key; and those of patterns, each behind its longest stretch of plain text."""
    exact: dict[str, list[_Listing]] = {}
    patterns = []
    for number, group in enumerate(_tables()["group"]):
        lists = [("keep", "", group.get("keep", ""))]
        for action in ("convert", "exchange", "aside"):
            lists += [(action, argument, names) for argument, names in group.get(action, {}).items()]
        for action, argument, names in lists:
            for key, partner in _keys(names):
                listing = _Listing(number, key, action, argument, partner)
                if "*" in key or "#" in key:
                    patterns.append((max(name_of(key).replace("#", "*").split("*"), key=len), listing))
                else:
                    exact.setdefault(key, []).append(listing)
    return exact, patterns


def _keys(names: str) -> Iterator[tuple[str, str]]:
    """The keys of a list such as `INFO/A B:C`, each with its partner's name or nothing."""
    column = ""
    for word in names.split():
        if "/" in word:
            column, _, word = word.partition("/")
        name, _, partner = word.partition(":")
        yield f"{column}/{name}", partner
        if partner:
            yield f"{column}/{partner}", name


def _matches(
    patterns: Sequence[tuple[str, _Listing]], key: str
) -> Iterator[tuple[_Listing, tuple[str, ...]]]:
    """The listings whose pattern fits the key, each with what its stars stand for."""
    for text, listing in patterns:
        if text in key:
            pattern = re.escape(listing.key).replace(r"\*", "(.*)").replace(r"\#", r"\d")
            if found := re.fullmatch(pattern, key):
                yield listing, found.groups()


def _filled(pattern: str, wildcards: Sequence[str]) -> str:
    first, *rest = pattern.split("*")
    return first + "".join(text + after for text, after in zip(wildcards, rest, strict=False))
