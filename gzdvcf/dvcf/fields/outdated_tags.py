"""Finds the tags that release 1.0 lifted otherwise than this one would, and so may have left false."""

from collections.abc import Iterable

from gzdvcf.dvcf.fields import baseline
from gzdvcf.dvcf.fields.choices import Choices
from gzdvcf.dvcf.fields.defaults import Defaults
from gzdvcf.dvcf.fields.renames import is_tag_name
from gzdvcf.dvcf.fields.rule_resolver import declarations, written_algorithm
from gzdvcf.dvcf.fields.rules import INERT, Rules, is_aside, name_of
from gzdvcf.dvcf.fields.spare_names import SpareNames
from gzdvcf.dvcf.lift_settings import LiftSettings
from gzdvcf.phrasing import MOST_TAGS_NAMED, first_few

_EVENTS = ("strand", "refalt", "always")


def outdated_warning(settings: LiftSettings, rules: Rules, fields: Iterable[str]) -> str:
    """A sentence on those of the stored fields, with the cure; or nothing."""
    declared = declarations(settings.header)
    defaults = Defaults(settings.header, declared, Choices(), (), SpareNames(), settings.rescues)

    def is_outdated(key: str) -> bool:
        rule, line = rules.get(key, INERT), declared.get(key)
        number = line.attributes.get("Number", "") if line else ""
        used = [rule.algorithm, *(getattr(rule, event) for event in _EVENTS)]
        then = [baseline.algorithm(key, number, declared), *(baseline.partner(key, e) for e in _EVENTS)]
        now = [defaults.algorithm(key, number), *(defaults.partner(key, e) for e in _EVENTS)]
        # A rule that is not the baseline's, or that stood in the source, was the user's choice.
        return used == then != now and not (settings.given is None and written_algorithm(line))

    tags = (key for key in fields if key.startswith(("INFO/", "FORMAT/")) and is_tag_name(name_of(key)))
    keys = sorted(key for key in tags if not is_aside(key) and is_outdated(key))
    if not keys:
        return ""
    source = "decompress" if settings.given is None else "cat --single-coord"
    return (
        f"it was lifted by the rules of release 1.0, which may leave these tags false in Luft: "
        f"{first_few(keys, MOST_TAGS_NAMED)}. To correct them, lift it again: take the VCF that "
        f"`gzdvcf {source}` gives, and compress that with --chain"
    )
