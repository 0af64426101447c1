"""The names of tags' arrays. A tag is the user's text, and is never trusted as a path."""

import re
from collections.abc import Iterable

from gzdvcf.buffers.utf8 import to_text

FIXED_ARRAYS = (
    *(f"variant_{name}" for name in ("contig", "position", "length", "id", "allele", "quality", "filter")),
    "call_genotype",
    "call_genotype_phased",
)
_PREFIXES = {"INFO": "variant_", "FORMAT": "call_"}
_UNSAFE = re.compile(r"[^A-Za-z0-9_+.=@-]|\.$")
_COMPANION = re.compile(r"_(mask|fill)$")
_LONGEST_TAG = 200


def usual_name(field: bytes) -> str:
    """VCF Zarr's name for a field's array, such as `variant_AF` for `INFO/AF`."""
    column, _, tag = to_text(field).partition("/")
    return _PREFIXES[column] + tag


def safe_names(fields: Iterable[bytes]) -> dict[bytes, str]:
    """For each field, a name for its array that is safe as a path and distinct in any letter case.

    A tag whose usual name is safe has the first claim to it.
    """
    usual = {field: usual_name(field) for field in fields}
    cleaned = {field: _UNSAFE.sub("_", name[:_LONGEST_TAG]) for field, name in usual.items()}
    wanted = {*FIXED_ARRAYS, *(name.lower() for name in cleaned.values())}
    taken = dict.fromkeys(FIXED_ARRAYS, 1)
    """With the last number that was put after each name."""
    names = {}
    for field in sorted(usual, key=lambda field: cleaned[field] != usual[field]):
        name = cleaned[field]
        stem = name.lower()
        # Readers take `x_mask` and `x_fill` to describe `x`.
        if stem in taken or (_COMPANION.search(stem) and _COMPANION.sub("", stem) in wanted):
            while name.lower() in wanted or name.lower() in taken:
                taken[stem] = taken.get(stem, 1) + 1
                name = f"{cleaned[field]}_{taken[stem]}"
        taken[name.lower()] = 1
        names[field] = name
    return names
