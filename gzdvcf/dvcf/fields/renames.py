"""Tags that exchange their names between the renditions, as the user or a header asks."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from gzdvcf.dvcf.constants import RESERVED_TAGS
from gzdvcf.dvcf.fields.rules import beside, dropped_or_kept, name_of
from gzdvcf.errors import UsageError

ATTRIBUTES = {
    "strand": "RenameStrand",
    "refalt": "RenameRefalt",
    "tlafer": "RenameTlafer",
    "always": "RenameAlways",
}
"""The events, and the header attribute for each."""

_NAME = re.compile(r'[^\x00-\x20\x7f,;:=<>"\\]+')


class Rename(NamedTuple):
    """A tag and the partner that it exchanges names with at an event, which may be the tag itself."""

    key: str
    event: str
    partner: str

    def __str__(self) -> str:
        return f"{self.key}:{self.event.upper()}>{self.partner}"


def is_tag_name(name: str) -> bool:
    """Whether a header line and a record can both hold the name, and it is none of ours."""
    return bool(_NAME.fullmatch(name)) and name not in RESERVED_TAGS


def parse_renames(rename: str = "", drop: str = "") -> list[Rename]:
    """The rules of --dvcf-rename and --dvcf-drop, each a comma list."""
    renames = [found for rule in rename.split(",") if rule.strip() for found in _parse(rule.strip(), False)]
    renames += [found for rule in drop.split(",") if rule.strip() for found in _parse(rule.strip(), True)]
    if clash := find_clash(renames):
        raise UsageError(f"{clash} A tag can exchange its name with only one other for each event.")
    return renames


def _parse(rule: str, drops: bool) -> list[Rename]:
    """The renames of one rule of --dvcf-rename, or with `drops`, of --dvcf-drop."""
    key, _, actions = rule.partition(":")
    if "/" not in key:
        key = ""
    renames = []
    for action in actions.split("|"):
        event, arrow, partner = action.partition(">")
        partner = dropped_or_kept(name_of(key)) if drops else partner
        if (
            not key.startswith(("INFO/", "FORMAT/"))
            or event.lower() not in ATTRIBUTES
            or bool(arrow) == drops
            or not (is_tag_name(name_of(key)) and is_tag_name(partner))
        ):
            example = "INFO/MAX_AF:REFALT" if drops else "FORMAT/ADF:STRAND>ADR|REFALT>DROP_ADF"
            raise UsageError(
                f"cannot read the {'drop' if drops else 'rename'} rule {rule!r}. Write it like {example}; "
                "the events are STRAND, REFALT, TLAFER and ALWAYS."
            )
        if "FORMAT/GT" in (key, beside(key, partner)):
            raise UsageError(f"the rule {rule!r} would rename FORMAT/GT, which VCF needs under that name.")
        renames.append(Rename(key, event.lower(), partner))
    return renames


def find_clash(renames: Iterable[Rename]) -> str:
    """A sentence on the first two renames that cannot both hold, or nothing."""
    claimed: dict[tuple[str, str], tuple[str, Rename]] = {}
    for rename in renames:
        for key, partner in _both_ways(rename):
            earlier_partner, earlier = claimed.setdefault((key, rename.event), (partner, rename))
            if earlier_partner != partner:
                return f"the renames {earlier} and {rename} contradict each other."
    return ""


def _both_ways(rename: Rename) -> list[tuple[str, str]]:
    return [(rename.key, rename.partner), (beside(rename.key, rename.partner), name_of(rename.key))]


class Partners:
    """Each tag's partner at each event: the `usual` one, overruled by each rename in turn.

    A tag that loses its partner keeps its name.
    """

    def __init__(self, usual: Callable[[str, str], str], renames: Iterable[Rename]) -> None:
        self._usual = usual
        self._chosen: dict[tuple[str, str], str] = {}
        for rename in renames:
            for key, _ in _both_ways(rename):
                if former := self.of(key, rename.event):
                    self._chosen[beside(key, former), rename.event] = former
            for key, partner in _both_ways(rename):
                self._chosen[key, rename.event] = partner

    @property
    def keys(self) -> list[str]:
        """The tags that a rename gave a new name."""
        return [key for key, event in self._chosen if self.of(key, event)]

    def of(self, key: str, event: str) -> str:
        partner = self._chosen.get((key, event)) or self._usual(key, event)
        return "" if partner == name_of(key) else partner
