"""The RendAlgs and renames that a tag gets when nobody says otherwise."""

from collections.abc import Container

from gzdvcf.dvcf.fields.rules import DROP, beside, name_of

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


def default_algorithm(key: str, number: str, declared: Container[str]) -> str:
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


def default_partner(key: str, event: str) -> str:
    """The name that the tag takes at the event, or nothing."""
    name = name_of(key)
    kept = beside(key, name.removeprefix(DROP))
    if (event == "refalt" and _is_maximum(kept)) or (event == "always" and kept == "INFO/CLNHGVS"):
        return dropped_or_kept(name)
    return _FORMAT_PARTNERS.get((key, event), "")


def dropped_or_kept(name: str) -> str:
    """`DROP_X` for `X`, and `X` for `DROP_X`."""
    return name.removeprefix(DROP) if name.startswith(DROP) else DROP + name


def _is_maximum(key: str) -> bool:
    """One minus a maximum is no maximum, so such a tag cannot follow a switch."""
    name = name_of(key).lower()
    if not key.startswith("INFO/") or name_of(key).startswith(DROP):
        return False
    return "popmax" in name or "grpmax" in name or {"max", "af"} <= set(name.split("_"))
