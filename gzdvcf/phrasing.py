"""Sizes and counts as people read them."""

from gzdvcf.buffers.utf8 import to_text


def spell_size(size: int) -> str:
    for unit, scale in (("TB", 10**12), ("GB", 10**9), ("MB", 10**6), ("kB", 10**3)):
        if size >= scale:
            return f"{size / scale:.1f} {unit}"
    return f"{size} bytes"


def spell_count(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def largest_first(counts: dict[bytes, int]) -> dict[str, int]:
    return {to_text(name): count for name, count in sorted(counts.items(), key=lambda item: -item[1])}
