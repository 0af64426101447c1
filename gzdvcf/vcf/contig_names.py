"""One contig under its several names: with or without `chr`, and M or MT."""

from collections.abc import Container

_OTHER_NAME = {"M": "MT", "MT": "M"}


def spellings(name: str) -> list[str]:
    """The names that may mean the same contig, the likeliest first: `name` itself leads."""
    bare = name[3:] if name[:3].lower() == "chr" and len(name) > 3 else name
    names = [bare, "chr" + bare, "Chr" + bare]
    if other := _OTHER_NAME.get(bare):
        names += [other, "chr" + other, "Chr" + other]
    return list(dict.fromkeys([name, *names]))


def match_contig(name: str, known: Container[str]) -> str | None:
    """How `known` spells the contig, if it has it."""
    if name in known:
        return name
    return next((spelling for spelling in spellings(name) if spelling in known), None)
