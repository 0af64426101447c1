"""One contig under its several names: with or without `chr`, and M or MT."""

from collections.abc import Container

_MITOCHONDRION = ("M", "MT")


def spellings(name: str) -> list[str]:
    """The names that may mean the same contig, the likeliest first: `name` itself leads."""
    bare = name[3:] if name[:3].lower() == "chr" and len(name) > 3 else name
    stems = [bare, *_MITOCHONDRION] if bare in _MITOCHONDRION else [bare]
    return list(dict.fromkeys([name, *(prefix + stem for stem in stems for prefix in ("", "chr", "Chr"))]))


def match_contig(name: str, known: Container[str]) -> str | None:
    """How `known` spells the contig, if it has it."""
    return next((spelling for spelling in spellings(name) if spelling in known), None)
