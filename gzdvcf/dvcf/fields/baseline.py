"""The rules that a tag has in a rendition that says nothing of it. They are part of the format.

Never change this file: a rendition lists only its departures from these rules, so a change would alter what
old renditions mean and what old archives print. New defaults go in catalogue.toml.
"""

from collections.abc import Container

from gzdvcf.dvcf.fields.rules import DROP, Rule, beside, dropped_or_kept, name_of

_BY_NAME = {
    f"{column}/{name}": algorithm
    for column, algorithm, names in [
        ("FORMAT", "GT", "GT PGT"),
        ("FORMAT", "R", "AD ADF ADR ADALL F1R2 F2R1 DP_HIST GQ_HIST"),
        ("FORMAT", "G", "GL PL PRI GP PP"),
        ("FORMAT", "R2", "SB MB SAC"),
        ("FORMAT", "A_1", "AF"),
        ("FORMAT", "PLOIDY", "DS"),
        ("FORMAT", "NEG", "ES EZ"),
        ("INFO", "R2", "DP4"),
        ("INFO", "A_1", "MLEAF LDAF"),
        ("INFO", "A_AN", "AC MLEAC"),
        ("INFO", "XREV", "BaseCounts"),
        ("INFO", "END", "END"),
        ("INFO", "ALLELE", "AA"),
    ]
    for name in names.split()
}
_PAIRS = {
    "strand": [("ADF", "ADR"), ("F1R2", "F2R1"), ("REF_F1R2", "REF_F2R1"), ("ALT_F1R2", "ALT_F2R1")],
    "refalt": [("REF_F1R2", "ALT_F1R2"), ("REF_F2R1", "ALT_F2R1")],
    "tlafer": [("REF_F1R2", "ALT_F2R1"), ("REF_F2R1", "ALT_F1R2")],
}
_FORMAT_PARTNERS = {
    (f"FORMAT/{one}", event): other
    for event, pairs in _PAIRS.items()
    for pair in pairs
    for one, other in (pair, pair[::-1])
}
RESERVED_TYPES = {
    f"{column}/{name}": (number, kind)
    for column, number, kind, names in [
        ("INFO", "1", "Integer", "AN DP MQ0 NS"),
        ("INFO", "1", "Float", "BQ MQ"),
        ("INFO", "0", "Flag", "DB H2 H3 SOMATIC VALIDATED 1000G"),
        ("FORMAT", "1", "Integer", "DP GQ MQ PQ"),
        ("FORMAT", "G", "Integer", "PL PP"),
        ("FORMAT", "R", "String", "DP_HIST GQ_HIST"),
    ]
    for name in names.split()
}
"""The Number and Type with which a rendition declares these tags, where the input did not."""


def algorithm(key: str, number: str, declared: Container[str]) -> str:
    """The tag's RendAlg, given its Number and the keys that the header declares."""
    name = name_of(key)
    if name.startswith(DROP) or _is_maximum(key):
        return "NONE"
    if number in ("R", "G") and key != "FORMAT/GT":
        return number
    if key in _BY_NAME:
        return _BY_NAME[key]
    words = name.split("_") if key.startswith("INFO/") else []
    if "AF" in words:
        return "A_1"
    if "AC" in words:
        total = "_".join("AN" if word == "AC" else word for word in words)
        if f"INFO/{total}" in declared:
            return f"A_{total}"
    return "NONE"


def partner(key: str, event: str) -> str:
    """The name that the tag takes at the event, or nothing."""
    name = name_of(key)
    kept = beside(key, name.removeprefix(DROP))
    if (event == "refalt" and _is_maximum(kept)) or (event == "always" and kept == "INFO/CLNHGVS"):
        return dropped_or_kept(name)
    return _FORMAT_PARTNERS.get((key, event), "")


def has_rule(key: str) -> bool:
    """Whether it does anything to the tag, where no header declares that."""
    return algorithm(key, "", ()) != "NONE" or any(partner(key, event) for event in Rule._fields[1:])


def _is_maximum(key: str) -> bool:
    """Whether the tag is a greatest frequency, which cannot follow a switch: one less it is no maximum."""
    name = name_of(key).lower()
    if not key.startswith("INFO/") or name_of(key).startswith(DROP):
        return False
    return "popmax" in name or "grpmax" in name or {"max", "af"} <= set(name.split("_"))
