"""The types and checks that several of the API's calls share."""

import os
from collections.abc import Collection
from typing import TYPE_CHECKING, TypeAlias

from gzdvcf.errors import UsageError

if TYPE_CHECKING:
    from concurrent.futures import Executor

Path: TypeAlias = str | os.PathLike[str]
Cluster: TypeAlias = "str | Executor | None"


def check_choice(name: str, value: object, choices: Collection[object]) -> None:
    if value not in choices:
        raise UsageError(f"{name} is one of {', '.join(map(repr, choices))}, not {value!r}")
