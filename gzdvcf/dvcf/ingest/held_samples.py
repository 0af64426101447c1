"""Fits the sample columns of header-held lines to a file whose samples a tool has changed."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from gzdvcf.phrasing import first_few

ABSENT = -1


class SampleMatch(NamedTuple):
    """How the sample columns of header-held lines fit those of the file."""

    held_count: int
    columns: list[int] | None
    """For each of the file's samples, its column in a held line or ABSENT. None if all stay in place."""
    warnings: list[str]


def match_samples(held: Sequence[str], present: Sequence[str]) -> SampleMatch:
    """Pair the samples of the `held` lines with those `present` now: by name, or by place if renamed."""
    if list(held) == list(present):
        return SampleMatch(len(held), None, [])
    held_counts, present_counts = Counter(held), Counter(present)
    moved = [(old, new) for old, new in zip(held, present, strict=False) if old != new]
    if len(held) == len(present) and not any(
        old in present_counts or new in held_counts for old, new in moved
    ):
        renamed = first_few([f"{old} as {new}" for old, new in moved])
        return SampleMatch(
            len(held), None, [f"samples are taken as renamed in header-held records: {renamed}."]
        )
    # A name that stands twice says nothing about which column is whose.
    places = {name: place for place, name in enumerate(held) if held_counts[name] == 1}
    columns = [places.get(name, ABSENT) for name in present]
    warnings = []
    if removed := [name for name in held_counts if name not in present_counts]:
        warnings.append(
            f"header-held records still have columns for removed samples: {first_few(removed)}. "
            "`cat` leaves them out, but `decompress` returns the file as it was given. "
            "To purge them, compress the output of `cat`."
        )
    if added := [name for name in present_counts if name not in places]:
        warnings.append(
            f"header-held records have no column for {first_few(added)}, so those are missing there."
        )
    if not warnings and held_counts == present_counts:
        warnings.append(
            "the samples are in a new order, and header-held records are matched to them by name. "
            "That is wrong if a tool exchanged names and not columns: correct names in the source instead."
        )
    return SampleMatch(len(held), columns, warnings)
