"""What becomes of each INFO and FORMAT tag in the other rendition. Tags go by keys such as `INFO/AF`."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from gzdvcf.codecs.varint import check

ALGORITHMS = ("GT", "R", "G", "R2", "A_1", "PLOIDY", "A_", "NEG", "XREV", "END", "ALLELE", "NONE")
"""In the order of the kernels' numbers. `A_` is followed by the INFO tag that holds the total."""
DROP = "DROP_"


class Rule(NamedTuple):
    """A RendAlg, and for each event the tag with which this one exchanges names, if any."""

    algorithm: str = "NONE"
    strand: str = ""
    refalt: str = ""
    tlafer: str = ""
    always: str = ""
    reshape: str = ""
    """For a change of alleles that is more than a switch of two."""

    @property
    def partners(self) -> list[str]:
        return [name for name in self[1:] if name]


INERT = Rule()
Rules = dict[str, Rule]
Lookup = Callable[[str], Rule]


class Events(NamedTuple):
    """What happens to a record on its way to the other rendition."""

    strand: bool
    refalt: bool
    reshape: bool


def name_of(key: str) -> str:
    return key.partition("/")[2]


def beside(key: str, name: str) -> str:
    """The key of another tag in the same column."""
    return f"{key.partition('/')[0]}/{name}"


def total_tag(algorithm: str) -> str:
    """The INFO tag that an `A_` algorithm counts against, or nothing."""
    return algorithm[2:] if algorithm.startswith("A_") and algorithm != "A_1" else ""


def is_algorithm(algorithm: str) -> bool:
    return bool(total_tag(algorithm)) or (algorithm in ALGORITHMS and algorithm != "A_")


def step(lookup: Lookup, key: str, events: Events, to_luft: bool) -> tuple[str, str] | None:
    """The tag's name in the other rendition and the algorithm for its value; None if there is no way back."""
    renamed = _renamed(lookup, key, events, to_luft)
    if _renamed(lookup, renamed, events, not to_luft) != key:
        return None
    name = name_of(renamed)
    if name.startswith(DROP) != name_of(key).startswith(DROP):
        return name, "NONE"
    # The Primary name decides both ways, so that the two directions agree.
    algorithm = lookup(key if to_luft else renamed).algorithm
    if (total := total_tag(algorithm)) and events.refalt:
        total_key = f"INFO/{total}"
        if lookup(total_key).algorithm != "NONE" or _renamed(lookup, total_key, events, to_luft) != total_key:
            return None
    return name, algorithm


def _renamed(lookup: Lookup, key: str, events: Events, to_luft: bool) -> str:
    rule = lookup(key)
    name = (
        rule.always or (events.reshape and rule.reshape) or (events.strand and events.refalt and rule.tlafer)
    )
    if name:
        return beside(key, name)
    for event in ("refalt", "strand") if to_luft else ("strand", "refalt"):
        if getattr(events, event) and (name := getattr(lookup(key), event)):
            key = beside(key, name)
    return key


def gather(lookup: Lookup, keys: Iterable[str]) -> Rules:
    """The rules that do something, of these tags and of all that they can be renamed to."""
    rules: Rules = {}
    waiting = list(keys)
    for key in waiting:
        if key not in rules and (rule := lookup(key)) != INERT:
            rules[key] = rule
            waiting.extend(beside(key, name) for name in rule.partners)
    return rules


def rules_to_text(rules: Mapping[str, Rule]) -> str:
    return "".join("\t".join([key, *rule]).rstrip("\t") + "\n" for key, rule in rules.items())


def rules_from_text(text: str) -> Rules:
    rules = {}
    for line in text.split("\n")[:-1]:
        key, *cells = line.split("\t")
        check(key.startswith(("INFO/", "FORMAT/")), "a rule is for no tag")
        check(0 < len(cells) <= len(INERT) and is_algorithm(cells[0]), "a rule has no known algorithm")
        rules[key] = Rule(*cells)
    return rules
