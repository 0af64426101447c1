"""The rules that a lift gives a tag when nobody says otherwise.

Add to them freely. A rendition states each that is not the baseline's, so old data keeps its meaning.
"""

from collections.abc import Container

from gzdvcf.dvcf.fields import baseline

ALGORITHMS: dict[str, str] = {}
"""By key, as in `"INFO/FREQ": "A_1"`."""
PARTNERS: dict[tuple[str, str], str] = {}
"""By key and event, as in `("INFO/RO", "refalt"): "AO"`. Give each pair both ways."""


def algorithm(key: str, number: str, declared: Container[str]) -> str:
    return ALGORITHMS.get(key) or baseline.algorithm(key, number, declared)


def partner(key: str, event: str) -> str:
    return PARTNERS.get((key, event)) or baseline.partner(key, event)
