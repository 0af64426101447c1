"""What the user has asked for the tags of a lift."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gzdvcf.dvcf.fields.renames import Rename, is_tag_name, parse_renames
from gzdvcf.dvcf.fields.rendalgs import RENDALGS
from gzdvcf.dvcf.fields.rules import beside, is_algorithm, name_of
from gzdvcf.errors import UsageError


class Choices(NamedTuple):
    """The options that concern tags."""

    renames: Sequence[Rename] = ()
    algorithms: Mapping[str, str] = {}
    drops_unknown: bool = False

    def names(self, key: str) -> bool:
        """Whether they speak of this tag."""
        return key in self.algorithms or any(
            key in (rename.key, beside(rename.key, rename.partner)) for rename in self.renames
        )


def parse_choices(
    rename: str = "", drop: str = "", rendalg: str = "", drops_unknown: bool = False
) -> Choices:
    """Read the options. The rules of each are a comma list."""
    algorithms: dict[str, str] = {}
    for rule in filter(None, map(str.strip, rendalg.split(","))):
        key, _, algorithm = rule.partition(":")
        if not (key.startswith(("INFO/", "FORMAT/")) and is_tag_name(name_of(key)) and algorithm):
            raise UsageError(f"cannot read the RendAlg rule {rule!r}. Write it like FORMAT/VAF:A_1.")
        if not is_known_algorithm(algorithm):
            raise UsageError(f"the rule {rule!r} has an unknown RendAlg. {USE_A_KNOWN_ALGORITHM}")
        if algorithms.setdefault(key, algorithm) != algorithm:
            raise UsageError(f"{key} is given two RendAlgs, {algorithms[key]} and {algorithm}. Give it one.")
    return Choices(parse_renames(rename, drop), algorithms, drops_unknown)


def is_known_algorithm(algorithm: str) -> bool:
    return is_algorithm(algorithm) and is_tag_name(algorithm)


USE_A_KNOWN_ALGORITHM = f"Use one of {', '.join(RENDALGS)}."
