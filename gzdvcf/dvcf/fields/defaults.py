"""The rule that a tag gets unless a rendition has settled it: from the catalogue, or else its declaration."""

from collections.abc import Container, Mapping
from functools import lru_cache
from typing import Literal

from gzdvcf.dvcf.fields.catalogue import Catalogue, Treatment
from gzdvcf.dvcf.fields.choices import Choices
from gzdvcf.dvcf.fields.rules import beside, is_aside, name_of, rendalg_of, total_tag
from gzdvcf.dvcf.fields.spare_names import SpareNames
from gzdvcf.vcf.header import Header
from gzdvcf.vcf.meta_line import MetaLine

Grounds = Literal["catalogue", "declaration", "unchecked"]

_CHANGES = frozenset(["refalt", "strand"])
_TREATMENTS_KEPT = 4096


class Defaults:
    """The algorithms and partners of one file's tags, but for those that are `settled`.

    They make way for the RendAlgs of `choices`.
    """

    def __init__(
        self,
        header: Header,
        declared: Mapping[str, MetaLine],
        choices: Choices,
        settled: Container[str],
        spare_names: SpareNames,
        rescues: bool,
    ) -> None:
        self._catalogue = Catalogue(header, declared)
        self._declared, self._choices, self._settled = declared, choices, settled
        self._spare_name, self._rescues = spare_names.of, rescues
        self._treatment = lru_cache(_TREATMENTS_KEPT)(self._find_treatment)

    def grounds(self, key: str) -> Grounds:
        """Where the knowledge of the tag comes from. One that is set aside says nothing, and needs none."""
        return "declaration" if is_aside(key) else self._treatment(key)[1]

    def algorithm(self, key: str, number: str) -> str:
        """`number` is the tag's, or if it is undeclared, that of a tag with which it exchanges names."""
        if is_aside(key):
            return "NONE"
        return number if _is_reordered(key, number) else self._treatment(key)[0].algorithm

    def partner(self, key: str, event: str) -> str:
        """The name that the tag takes at the event, or nothing."""
        if is_aside(key):
            owner = beside(key, self._spare_name(key))
            is_free = name_of(owner) and not is_aside(owner) and owner not in self._settled
            return name_of(owner) if is_free and self.partner(owner, event) == name_of(key) else ""
        treatment = self._treatment(key)[0]
        if partner := "" if event in treatment.aside else treatment.partners.get(event, ""):
            other = beside(key, partner)
            theirs = self._treatment(other)[0]
            if other not in self._settled and event not in theirs.aside:
                return partner if theirs.partners.get(event) == name_of(key) else self._spare_name(key)
        return self._spare_name(key) if partner or event in treatment.aside else ""

    def _find_treatment(self, key: str) -> tuple[Treatment, Grounds]:
        attributes = self._declared[key].attributes if key in self._declared else {}
        treatment = self._catalogue.entry(key, attributes)
        is_reordered = _is_reordered(key, attributes.get("Number", ""))
        grounds: Grounds = "catalogue"
        if treatment is None:
            aside = self._catalogue.suspected(key, attributes) - ({"refalt"} if is_reordered else set())
            grounds = "declaration" if aside or is_reordered else "unchecked"
            if grounds == "unchecked" and self._choices.drops_unknown and not self._choices.names(key):
                aside = _CHANGES
            treatment = Treatment(aside=aside)
        treatment = self._workable(treatment, is_reordered, attributes.get("Type", "String"))
        if key in self._choices.algorithms:
            treatment = _making_way(treatment, self._choices.algorithms[key])
        return Treatment(aside=frozenset(["always"])) if "always" in treatment.aside else treatment, grounds

    def _workable(self, treatment: Treatment, is_reordered: bool, kind: str) -> Treatment:
        """The treatment, with the tag set aside where this file leaves its algorithm no way to act."""
        algorithm, partners, aside = treatment
        total = total_tag(algorithm)
        if is_reordered:
            aside |= set(rendalg_of(algorithm).events) - {"refalt"}
            return Treatment("NONE", {e: name for e, name in partners.items() if e == "strand"}, aside)
        if rendalg_of(algorithm).bound == "name" and kind != "String":
            return Treatment(aside=frozenset(["always"]))
        if total not in ("", "AN") and f"INFO/{total}" not in self._declared:
            return Treatment("NONE", partners, aside | {"refalt"})
        # TWO acts only on rescued records, and would cost any other archive a feature bit.
        return treatment._replace(algorithm="NONE") if algorithm == "TWO" and not self._rescues else treatment


def _is_reordered(key: str, number: str) -> bool:
    return number in ("R", "G") and key != "FORMAT/GT"


def _making_way(treatment: Treatment, algorithm: str) -> Treatment:
    """The treatment where the user has chosen the algorithm. NONE says that the tag is true everywhere."""
    if algorithm == "NONE":
        return treatment._replace(aside=frozenset())
    events = {"always", *rendalg_of(algorithm).events}
    replaced = {"refalt", "tlafer"} if "refalt" in events else set()
    partners = {event: name for event, name in treatment.partners.items() if event not in replaced}
    return Treatment(algorithm, partners, treatment.aside - events)
