"""Settles each tag's rule: from the user's choices, the header's attributes, and the manifest.

Where those say nothing, a tag that a rendition was written with has the format's baseline. Those of a source,
and those that a tool has added to a rendition, get this release's defaults.
"""

from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from gzdvcf.dvcf.constants import COORDINATES_KEY, RESERVED_TAGS, VALUES_KEYS
from gzdvcf.dvcf.fields import baseline
from gzdvcf.dvcf.fields.choices import USE_A_KNOWN_ALGORITHM, Choices, is_known_algorithm
from gzdvcf.dvcf.fields.renames import ATTRIBUTES, Partners, Rename, find_clash, is_tag_name
from gzdvcf.dvcf.fields.rules import (
    DROP,
    INERT,
    Rule,
    beside,
    is_aside,
    name_of,
    rendalg_of,
    total_tag,
)
from gzdvcf.dvcf.fields.spare_names import SpareNames
from gzdvcf.dvcf.header.manifest import Manifest
from gzdvcf.dvcf.lift_statistics import Authority
from gzdvcf.errors import InputError, UsageError
from gzdvcf.vcf.header import Header
from gzdvcf.vcf.meta_line import MetaLine

if TYPE_CHECKING:
    from gzdvcf.dvcf.fields.defaults import Defaults

ALGORITHM_ATTRIBUTES = ("RendAlg", "RenderAlg", "Liftover")
"""Ours, then the draft's two."""

_RULES_KEPT = 4096


def declarations(header: Header) -> dict[str, MetaLine]:
    """The lines that declare the file's own tags, by key."""
    lines = {f"INFO/{name}": line for name, line in header.info.items() if name not in RESERVED_TAGS}
    return lines | {f"FORMAT/{name}": line for name, line in header.formats.items()}


def written_algorithm(line: MetaLine | None) -> str | None:
    """The RendAlg that a tag's line gives it."""
    attributes = line.attributes if line else {}
    return next((attributes[name] for name in ALGORITHM_ATTRIBUTES if name in attributes), None)


class RuleResolver:
    """Gives the rule of any tag of one file."""

    def __init__(self, header: Header, manifest: Manifest | None, choices: Choices, rescues: bool) -> None:
        self.declared = declarations(header)
        self._header, self._choices, self._rescues = header, choices, rescues
        self._algorithms = manifest.algorithms if manifest else {}
        # GATK's gVCFs have MLEAC, and declare AN, but leave AN out of their records.
        self._lacks_totals = b"\n##GVCFBlock" in bytes(header)
        self._written = [
            Rename(key, event, line.attributes[attribute])
            for key, line in self.declared.items()
            for event, attribute in ATTRIBUTES.items()
            if attribute in line.attributes
        ]
        self._recorded = [*(manifest.renames if manifest else ()), *self._written]
        self._settled: frozenset[str] | None
        """The tags that the rendition was written with. None is all, since release 1.0 did not list them."""
        if header.find(COORDINATES_KEY):
            self._settled = None if manifest is None or manifest.tags is None else frozenset(manifest.tags)
            leftovers = frozenset(manifest.leftovers if manifest else ())
        else:
            self._settled = frozenset()
            tags = (key for key in self.declared if is_aside(key) and is_tag_name(name_of(key)))
            leftovers = frozenset(key for key in tags if not self._user.names(key))
        self.spare_names = SpareNames(leftovers)
        self.rule = lru_cache(_RULES_KEPT)(self._find_rule)
        """A tag's rule, which every block asks for again."""

    @property
    def checks_tags(self) -> bool:
        """Whether tags get this release's defaults, and values that cannot be converted are set aside."""
        return self._settled is not None

    @property
    def keys(self) -> list[str]:
        """The tags that the header or a rename speaks of."""
        return [*self.declared, *self._partners.keys]

    def is_named(self, key: str) -> bool:
        """Whether the header or the user speaks of the tag."""
        return key in self.declared or self._user.names(key)

    def authority(self, key: str) -> Authority:
        """On whose word the tag has its rule."""
        if self._is_settled(key):
            return "user" if self._choices.names(key) else "rendition"
        return "user" if self._user.names(key) else self._defaults.grounds(key)

    def check_totals(self) -> None:
        """Refuse a count against an undeclared tag, which in a source is most likely a misspelt RendAlg."""
        for key in [*self._choices.algorithms, *self.declared]:
            total = total_tag(algorithm := self._algorithm(key))
            if total not in ("", "AN") and f"INFO/{total}" not in self.declared:
                if key in self._choices.algorithms:
                    raise UsageError(f"{key}:{algorithm} counts against INFO/{total}, which is not declared.")
                raise _unknown(key, algorithm)

    @cached_property
    def _user(self) -> Choices:
        """The options, with what the header says of tags that are not settled."""
        lines = {key: line for key, line in self.declared.items() if not self._is_settled(key)}
        written = {key: self._checked(key, written_algorithm(line)) for key, line in lines.items()}
        algorithms = {key: algorithm for key, algorithm in written.items() if algorithm}
        return Choices(
            [*(rename for rename in self._written if rename.key in lines), *self._choices.renames],
            algorithms | dict(self._choices.algorithms),
            self._choices.drops_unknown,
        )

    @cached_property
    def _defaults(self) -> "Defaults":
        from gzdvcf.dvcf.fields.defaults import Defaults

        settled = {*(self._settled or ()), *VALUES_KEYS}
        return Defaults(self._header, self.declared, self._user, settled, self.spare_names, self._rescues)

    @cached_property
    def _partners(self) -> Partners:
        for rename in self._recorded:
            if not (is_tag_name(rename.partner) and is_tag_name(name_of(rename.key))):
                raise InputError(
                    f"the header renames {rename.key} to {rename.partner!r}, which no tag can be."
                )
        if clash := find_clash(self._written):
            raise InputError(f"in the header, {clash} Correct their Rename attributes.")
        return Partners(self._usual_partner, [*self._recorded, *self._choices.renames])

    def _usual_partner(self, key: str, event: str) -> str:
        return baseline.partner(key, event) if self._is_settled(key) else self._defaults.partner(key, event)

    def _is_settled(self, key: str) -> bool:
        return self._settled is None or key in self._settled or key in VALUES_KEYS

    def _find_rule(self, key: str) -> Rule:
        if not is_tag_name(name_of(key)):
            is_storable = key in self.declared and "\t" not in key
            return Rule(self._algorithm(key)) if is_storable else INERT
        rule = Rule(self._algorithm(key), *(self._partners.of(key, event) for event in ATTRIBUTES))
        if not rule.tlafer and (not self._is_settled(key) or self._choices.names(key)):
            rule = rule._replace(tlafer=self._aside_at_both(key))
        spare = self.spare_names.unchecked(key)
        owner = beside(key, spare) if is_aside(key) else key
        if self._rescues and key not in self.spare_names.leftovers and self._needs_two_alleles(owner):
            return rule._replace(reshape=spare)
        return rule

    def _aside_at_both(self, key: str) -> str:
        """The name at both events, where renaming for each in turn would bring a tag back or mislabel it."""
        names = [self._partners.of(key, event) for event in ("refalt", "strand")]
        if is_aside(key):
            owners = (name for name in names if name and not name.startswith(DROP))
            return next((name for name in owners if self.rule(beside(key, name)).tlafer == name_of(key)), "")
        return next((name for name in names if name.startswith(DROP) and all(names)), "")

    def _needs_two_alleles(self, key: str) -> bool:
        """Whether the tag must be set aside when a rescue does more than switch two alleles."""
        if is_aside(key) or not name_of(key) or self._partners.of(key, "always"):
            return False
        rendalg = rendalg_of(algorithm := self._algorithm(key))
        if key == "INFO/MLEAC" and (self._lacks_totals or f"INFO/{DROP}MLEAC" in self.declared):
            return True
        if "refalt" in rendalg.events if self.checks_tags else algorithm != "NONE":
            return rendalg.needs_two_alleles
        if self._partners.of(key, "refalt") or self._partners.of(key, "tlafer"):
            return True
        spare = beside(key, self.spare_names.unchecked(key))
        if self._settled and key in self._settled and not (spare in self._settled or spare in self.declared):
            # The lift never set it aside, so any Number=A is on a line that was made up afterwards.
            return False
        line = self._declaration(key)
        return line is not None and line.attributes.get("Number") == "A"

    def _declaration(self, key: str) -> MetaLine | None:
        """The tag's line, or if it has none, that of a tag with which it exchanges names."""
        if key in self.declared or is_aside(key):
            return self.declared.get(key)
        partners = (self._partners.of(key, event) for event in ATTRIBUTES)
        lines = (
            self.declared.get(beside(key, name)) for name in partners if name and not name.startswith(DROP)
        )
        return next(filter(None, lines), None)

    def _algorithm(self, key: str) -> str:
        line = self._declaration(key)
        written = written_algorithm(line)
        recorded = self._algorithms.get(key) if written is None else written
        if algorithm := self._choices.algorithms.get(key) or self._checked(key, recorded):
            return algorithm
        number = line.attributes.get("Number", "") if line else ""
        if self._is_settled(key) or not is_tag_name(name_of(key)):
            return baseline.algorithm(key, number, self.declared)
        return self._defaults.algorithm(key, number)

    @staticmethod
    def _checked(key: str, algorithm: str | None) -> str | None:
        if algorithm is not None and not is_known_algorithm(algorithm):
            raise _unknown(key, algorithm)
        return algorithm


def _unknown(key: str, algorithm: str) -> InputError:
    return InputError(f"the header gives {key} the unknown RendAlg {algorithm!r}. {USE_A_KNOWN_ALGORITHM}")
