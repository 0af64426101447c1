"""Settles each tag's rule: from the user's renames, the header's attributes, and the manifest.

Where those say nothing, a source gets this release's defaults, and a rendition the format's baseline.
"""

from collections.abc import Callable, Container, Sequence
from functools import lru_cache

from gzdvcf.dvcf.constants import COORDINATES_KEY, RESERVED_TAGS
from gzdvcf.dvcf.fields import baseline, defaults
from gzdvcf.dvcf.fields.renames import ATTRIBUTES, Partners, Rename, find_clash, is_tag_name
from gzdvcf.dvcf.fields.rendalgs import RENDALGS
from gzdvcf.dvcf.fields.rules import (
    DROP,
    INERT,
    Rule,
    beside,
    dropped_or_kept,
    is_algorithm,
    name_of,
    rendalg_of,
    total_tag,
)
from gzdvcf.dvcf.header.manifest import Manifest
from gzdvcf.errors import InputError
from gzdvcf.vcf.header import Header
from gzdvcf.vcf.meta_line import MetaLine

ALGORITHM_ATTRIBUTES = ("RendAlg", "RenderAlg", "Liftover")
"""Ours, then the draft's two."""


def declarations(header: Header) -> dict[str, MetaLine]:
    """The lines that declare the file's own tags, by key."""
    lines = {f"INFO/{name}": line for name, line in header.info.items() if name not in RESERVED_TAGS}
    return lines | {f"FORMAT/{name}": line for name, line in header.formats.items()}


_RULES_KEPT = 4096


class RuleResolver:
    """Gives the rule of any tag of one file."""

    def __init__(
        self, header: Header, manifest: Manifest | None, renames: Sequence[Rename], rescues: bool
    ) -> None:
        self.declared = declarations(header)
        self._algorithms = manifest.algorithms if manifest else {}
        self._rescues = rescues
        usual = baseline if header.find(COORDINATES_KEY) else defaults
        self._usual_algorithm: Callable[[str, str, Container[str]], str] = usual.algorithm
        # GATK's gVCFs have MLEAC, and declare AN, but leave AN out of their records.
        self._lacks_totals = b"\n##GVCFBlock" in bytes(header)
        written = [
            Rename(key, event, line.attributes[attribute])
            for key, line in self.declared.items()
            for event, attribute in ATTRIBUTES.items()
            if attribute in line.attributes
        ]
        recorded = [*(manifest.renames if manifest else ()), *written]
        for rename in recorded:
            if not (is_tag_name(rename.partner) and is_tag_name(name_of(rename.key))):
                raise InputError(
                    f"the header renames {rename.key} to {rename.partner!r}, which no tag can be."
                )
        if clash := find_clash(written):
            raise InputError(f"in the header, {clash} Correct their Rename attributes.")
        self._partners = Partners(usual.partner, [*recorded, *renames])
        self.rule = lru_cache(_RULES_KEPT)(self._find_rule)
        """A tag's rule, which every block asks for again."""

    @property
    def keys(self) -> list[str]:
        """The tags that the header or a rename speaks of."""
        return [*self.declared, *self._partners.keys]

    def _find_rule(self, key: str) -> Rule:
        name = name_of(key)
        if not is_tag_name(name):
            return Rule(self._algorithm(key)) if key in self.declared and "\t" not in key else INERT
        rule = Rule(self._algorithm(key), *(self._partners.of(key, event) for event in ATTRIBUTES))
        if self._rescues and self._needs_two_alleles(beside(key, name.removeprefix(DROP))):
            return rule._replace(reshape=dropped_or_kept(name))
        return rule

    def check_totals(self) -> None:
        """Refuse a count against an undeclared tag, which in a source is most likely a misspelt RendAlg."""
        for key in self.declared:
            total = total_tag(algorithm := self._algorithm(key))
            if total not in ("", "AN") and f"INFO/{total}" not in self.declared:
                raise _unknown(key, algorithm)

    def _needs_two_alleles(self, key: str) -> bool:
        """Whether the tag must be set aside when a rescue does more than switch two alleles."""
        if name_of(key).startswith(DROP) or not name_of(key) or self._partners.of(key, "always"):
            return False
        algorithm = self._algorithm(key)
        if key == "INFO/MLEAC" and (self._lacks_totals or f"INFO/{DROP}MLEAC" in self.declared):
            return True
        line = self._declaration(key)
        follows_switch = self._partners.of(key, "refalt") or self._partners.of(key, "tlafer")
        per_alt = line is not None and line.attributes.get("Number") == "A"
        return (
            bool(per_alt or follows_switch)
            if algorithm == "NONE"
            else rendalg_of(algorithm).needs_two_alleles
        )

    def _declaration(self, key: str) -> MetaLine | None:
        """The tag's line, or if it has none, that of a tag with which it exchanges names."""
        if key in self.declared or name_of(key).startswith(DROP):
            return self.declared.get(key)
        partners = (self._partners.of(key, event) for event in ATTRIBUTES)
        lines = (
            self.declared.get(beside(key, name)) for name in partners if name and not name.startswith(DROP)
        )
        return next(filter(None, lines), None)

    def _algorithm(self, key: str) -> str:
        line = self._declaration(key)
        attributes = line.attributes if line else {}
        written = next((attributes[name] for name in ALGORITHM_ATTRIBUTES if name in attributes), None)
        algorithm = self._algorithms.get(key) if written is None else written
        if algorithm is None:
            return self._usual_algorithm(key, attributes.get("Number", ""), self.declared)
        if not (is_algorithm(algorithm) and is_tag_name(algorithm)):
            raise _unknown(key, algorithm)
        return algorithm


def _unknown(key: str, algorithm: str) -> InputError:
    known = ", ".join(RENDALGS)
    return InputError(f"the header gives {key} the unknown RendAlg {algorithm!r}. Use one of {known}.")
