"""What a lift does to each tag, in the form in which the API, `info` and the report give it."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Literal

from gzdvcf.container.row_kinds import System
from gzdvcf.dvcf.constants import LOCAL_TAGS
from gzdvcf.dvcf.fields.renames import is_tag_name
from gzdvcf.dvcf.fields.rules import DROP, INERT, Rules, name_of, rendalg_of, step
from gzdvcf.dvcf.lift_settings import LiftSettings
from gzdvcf.dvcf.lift_statistics import Authority, LiftStatistics

EVENTS = {"move": (), "switch": ("refalt",), "reshape": ("refalt", "reshape"), "strand": ("strand",)}
"""The events of a report, each with those of a Rule that it stands for."""


@dataclass(frozen=True, kw_only=True)
class TagEvent:
    """What becomes of a tag in Luft when one thing happens to its record.

    Attributes:
        action: "kept", "converted", "renamed" or "set aside"; or "rejected", if the record is not lifted.
        detail: The RendAlg that converts it, or its other name.
        records: The dual records with the tag to which this happens. Release 1.0 did not count them.
    """

    action: Literal["kept", "converted", "renamed", "set aside", "rejected"]
    detail: str | None
    records: int | None

    def __str__(self) -> str:
        words = {"converted": f"converted by {self.detail}", "renamed": f"renamed {self.detail}"}
        return words.get(self.action, self.action)


@dataclass(frozen=True, kw_only=True)
class TagReport:
    """What a lift does to one INFO or FORMAT tag, under its name in Primary.

    Attributes:
        authority: Whose word that is: the "user", the "catalogue", the tag's "declaration", or the
            "rendition" that was compressed. It is "unchecked" if nothing is known of the tag, and
            "baseline" in an archive of release 1.0.
        move: What happens on every dual record.
        switch: What happens where REF and ALT change places.
        reshape: What happens at any other change of alleles, which only a rescue makes.
        strand: What happens on the reverse strand.
        unconverted: The records on which its value could not be converted, and is set aside instead.
    """

    authority: Authority
    move: TagEvent
    switch: TagEvent
    reshape: TagEvent
    strand: TagEvent
    unconverted: int

    @property
    def events(self) -> dict[str, TagEvent]:
        """The four events by name."""
        return {name: getattr(self, name) for name in EVENTS}


def tag_reports(
    settings: LiftSettings, statistics: LiftStatistics, fields: Iterable[str]
) -> dict[str, TagReport]:
    """A report on each tag of the dual records, or if none were counted, on each stored field."""
    rules = statistics.rules | settings.rules
    keys = statistics.tags if statistics.counts_tags else filter(_is_a_tag, fields)
    reports = {}
    for key in sorted(keys, key=lambda key: (key.startswith("FORMAT/"), key)):
        counts = statistics.tags.get(key)
        events = {
            name: _event(rules, key, happen, counts[place] if counts else None, settings.checks_tags)
            for place, (name, happen) in enumerate(EVENTS.items())
        }
        authority = statistics.authorities.get(key, "baseline")
        reports[key] = TagReport(
            authority=authority, unconverted=counts.unconverted if counts else 0, **events
        )
    return reports


def _is_a_tag(field: str) -> bool:
    return field.startswith(("INFO/", "FORMAT/")) and is_tag_name(name_of(field))


def _event(
    rules: Rules, key: str, events: Collection[str], records: int | None, checks_tags: bool
) -> TagEvent:
    name, algorithm = step(lambda key: rules.get(key, INERT), key, events, System.LUFT) or ("", "NONE")
    rendalg = rendalg_of(algorithm)
    is_local = "refalt" in events and key.removeprefix("FORMAT/") in LOCAL_TAGS
    if name != name_of(key) and name.startswith(DROP):
        return TagEvent(action="set aside", detail=name, records=records)
    if not name or is_local or (rendalg.needs_two_alleles and "reshape" in events):
        action: Literal["set aside", "rejected"] = "set aside" if checks_tags and not is_local else "rejected"
        return TagEvent(action=action, detail=None, records=records)
    if name != name_of(key):
        return TagEvent(action="renamed", detail=name, records=records)
    if {"always", *events}.isdisjoint(rendalg.events) or algorithm.startswith(("TWO", "UNLESS_")):
        return TagEvent(action="kept", detail=None, records=records)
    return TagEvent(action="converted", detail=algorithm, records=records)
