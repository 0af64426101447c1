"""Sizes and counts as people read them."""

from collections.abc import Sequence

from gzdvcf.buffers.utf8 import to_text

MOST_TAGS_NAMED = 40


def spell_size(size: int) -> str:
    for unit, scale in (("TB", 10**12), ("GB", 10**9), ("MB", 10**6), ("kB", 10**3)):
        if size >= scale:
            return f"{size / scale:.1f} {unit}"
    return f"{size} bytes"


def spell_count(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def first_few(names: Sequence[str], most: int = 5, joiner: str = "and") -> str:
    """A list that ends as in `a, b and 3 more` if it is long."""
    return ", ".join(names[:most]) + (f" {joiner} {len(names) - most:,} more" if len(names) > most else "")


def largest_first(counts: dict[bytes, int]) -> dict[str, int]:
    """The counts under decoded names, in descending order."""
    return {to_text(name): count for name, count in sorted(counts.items(), key=lambda item: -item[1])}
