"""What becomes of each INFO and FORMAT tag in the other rendition. Tags go by keys such as `INFO/AF`."""

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import NamedTuple

from gzdvcf.codecs.varint import check
from gzdvcf.container.frames import Feature
from gzdvcf.container.row_kinds import System, other_system
from gzdvcf.dvcf.constants import LOCAL_TAGS
from gzdvcf.dvcf.fields.rendalgs import RENDALGS, RendAlg

DROP = "DROP_"
_WITH_PARAMETER = {"A": "A_<a declared INFO tag>", "UNLESS": "UNLESS_<text>"}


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


def name_of(key: str) -> str:
    return key.partition("/")[2]


def beside(key: str, name: str) -> str:
    """The key of another tag in the same column."""
    return f"{key.partition('/')[0]}/{name}"


def is_aside(key: str) -> bool:
    return name_of(key).startswith(DROP)


def dropped_or_kept(name: str) -> str:
    """A tag's name once it is set aside, or has come back: `DROP_X` for `X`, and `X` for `DROP_X`."""
    return name.removeprefix(DROP) if name.startswith(DROP) else DROP + name


def parameter_of(algorithm: str) -> str:
    """What follows the underscore of an algorithm such as `A_AN`, or nothing."""
    family, _, parameter = algorithm.partition("_")
    return parameter if family in _WITH_PARAMETER and algorithm not in RENDALGS else ""


def total_tag(algorithm: str) -> str:
    """The INFO tag that an algorithm such as `A_AN` counts against, or nothing."""
    return parameter_of(algorithm) if algorithm.startswith("A_") else ""


def rendalg_of(algorithm: str) -> RendAlg:
    return RENDALGS[_WITH_PARAMETER[algorithm.partition("_")[0]] if parameter_of(algorithm) else algorithm]


def is_algorithm(algorithm: str) -> bool:
    return algorithm in RENDALGS or bool(parameter_of(algorithm))


def step(lookup: Lookup, key: str, events: Collection[str], target: System) -> tuple[str, str] | None:
    """The tag's name in the target rendition, and the algorithm for its value. None if there is no way back.

    The `events` are those that happen to the record, as the fields of a Rule name them.
    """
    renamed = _renamed(lookup, key, events, target)
    if _renamed(lookup, renamed, events, other_system(target)) != key:
        return None
    name = name_of(renamed)
    if name.startswith(DROP) != name_of(key).startswith(DROP):
        return name, "NONE"
    # The Primary name decides both ways, so that the two directions agree.
    algorithm = lookup(key if target == System.LUFT else renamed).algorithm
    if (total := total_tag(algorithm)) and "refalt" in events:
        total_key = f"INFO/{total}"
        if lookup(total_key).algorithm != "NONE" or _renamed(lookup, total_key, events, target) != total_key:
            return None
    return name, algorithm


def _renamed(lookup: Lookup, key: str, events: Collection[str], target: System) -> str:
    rule = lookup(key)
    both = "strand" in events and "refalt" in events
    if name := rule.always or ("reshape" in events and rule.reshape) or (both and rule.tlafer):
        return beside(key, name)
    for event in ("refalt", "strand") if target == System.LUFT else ("strand", "refalt"):
        if event in events and (name := getattr(lookup(key), event)):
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


def features_of(rules: Mapping[str, Rule]) -> int:
    """The feature bits that a reader needs for these rules."""
    features = 0
    for key, rule in rules.items():
        features |= rendalg_of(rule.algorithm).feature
        if key.removeprefix("FORMAT/") in LOCAL_TAGS and rule.partners:
            # Release 1.0 renders no switch of a record with local alleles, under any name.
            features |= Feature.RULES_1_1
    return features


def rules_to_text(rules: Mapping[str, Rule]) -> str:
    """Rules as an archive stores them."""
    return "".join("\t".join([key, *rule]).rstrip("\t") + "\n" for key, rule in rules.items())


def rules_from_text(text: str) -> Rules:
    rules = {}
    for line in text.split("\n")[:-1]:
        key, *cells = line.split("\t")
        check(key.startswith(("INFO/", "FORMAT/")), "a rule is for no tag")
        check(0 < len(cells) <= len(INERT) and is_algorithm(cells[0]), "a rule has no known algorithm")
        rules[key] = Rule(*cells)
    return rules
