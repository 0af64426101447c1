"""The types and checks that several of the API's calls share."""

import os
from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING, TypeAlias

from gzdvcf.container.storage import is_url
from gzdvcf.errors import UsageError

if TYPE_CHECKING:
    from concurrent.futures import Executor

Path: TypeAlias = str | os.PathLike[str]
Rules: TypeAlias = str | Iterable[str] | None
Cluster: TypeAlias = "str | Executor | None"


def check_choice(name: str, value: object, choices: Collection[object]) -> None:
    if value not in choices:
        raise UsageError(f"{name} is one of {', '.join(map(repr, choices))}, not {value!r}")


def as_string(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise UsageError(f"{name} is a string, and {value!r} is not")
    return value


def as_strings(name: str, value: str | Iterable[str] | None) -> str | list[str] | None:
    """Check an argument that is a string or any iterable of strings, and make a list of the latter."""
    if value is None or isinstance(value, str):
        return value
    items = list(value) if isinstance(value, Iterable) else [value]
    for item in items:
        if not isinstance(item, str):
            raise UsageError(f"{name} is a string or a list of strings, and {item!r} is not a string")
    return items


def as_paths(value: Path | Iterable[Path] | None) -> list[Path]:
    """Make a list of an argument that is one path or any number."""
    return [value] if isinstance(value, str | os.PathLike) else list(value or ())


def refuse_url(path: Path) -> None:
    if is_url(os.fspath(path)):
        raise UsageError("only archives are read from a URL. Download the VCF, or pipe it in as `-`.")


def tag_rules(rename: Rules, drop: Rules, rendalg: Rules, unknown_tags: str) -> tuple[str, str, str, bool]:
    """The user's choices for tags, as `parse_choices` takes them."""
    check_choice("unknown_tags", unknown_tags, ("keep", "drop"))

    def comma_list(name: str, rules: Rules) -> str:
        rules = as_strings(name, rules) or ""
        return rules if isinstance(rules, str) else ",".join(rules)

    lists = comma_list("rename", rename), comma_list("drop", drop), comma_list("rendalg", rendalg)
    return *lists, unknown_tags == "drop"
