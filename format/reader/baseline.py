"""The baseline's rules. Records never need them; a header only says where an archive's rules differ."""

from collections.abc import Container

EVENTS = ("strand", "refalt", "tlafer", "always")
NAMED_ALGORITHMS = {
    b"GT": b"FORMAT GT PGT",
    b"R": b"FORMAT AD ADF ADR ADALL F1R2 F2R1 DP_HIST GQ_HIST",
    b"G": b"FORMAT GL PL PRI GP PP",
    b"R2": b"FORMAT SB MB SAC, INFO DP4",
    b"A_1": b"INFO MLEAF LDAF, FORMAT AF",
    b"A_AN": b"INFO AC MLEAC",
    b"PLOIDY": b"FORMAT DS",
    b"NEG": b"FORMAT ES EZ",
    b"XREV": b"INFO BaseCounts",
    b"END": b"INFO END",
    b"ALLELE": b"INFO AA",
}
FORMAT_PAIRS = {
    "strand": b"ADF ADR, F1R2 F2R1, REF_F1R2 REF_F2R1, ALT_F1R2 ALT_F2R1",
    "refalt": b"REF_F1R2 ALT_F1R2, REF_F2R1 ALT_F2R1",
    "tlafer": b"REF_F1R2 ALT_F2R1, REF_F2R1 ALT_F1R2",
    "always": b"",
}


def by_key(table: dict[bytes, bytes]) -> dict[bytes, bytes]:
    """Turns a table of values and their tags into one of each tag's key and its value."""
    groups = ((value, group.split()) for value, tags in table.items() for group in tags.split(b","))
    return {column + b"/" + tag: value for value, (column, *tags) in groups for tag in tags}


def is_maximum(key: bytes) -> bool:
    column, _, tag = key.upper().partition(b"/")
    return column == b"INFO" and (
        b"POPMAX" in tag or b"GRPMAX" in tag or {b"MAX", b"AF"} <= {*tag.split(b"_")}
    )


def baseline_algorithm(key: bytes, number: bytes, declared: Container[bytes]) -> bytes:
    column, _, tag = key.partition(b"/")
    words = tag.split(b"_")
    total = b"_".join(b"AN" if word == b"AC" else word for word in words)
    if tag.startswith(b"DROP_") or is_maximum(key):
        return b"NONE"
    if number in (b"R", b"G") and key != b"FORMAT/GT":
        return number
    if named := by_key(NAMED_ALGORITHMS).get(key):
        return named
    if column == b"INFO" and b"AF" in words:
        return b"A_1"
    if column == b"INFO" and b"AC" in words and b"INFO/" + total in declared:
        return b"A_" + total
    return b"NONE"


def baseline_name(key: bytes, event: str) -> bytes:
    column, _, tag = key.partition(b"/")
    if column == b"FORMAT":
        pairs = (pair.split() for pair in FORMAT_PAIRS[event].split(b","))
        return next((pair[1 - pair.index(tag)] for pair in pairs if tag in pair), b"")
    kept = tag.removeprefix(b"DROP_")
    if (event == "refalt" and is_maximum(key)) or (event == "always" and kept == b"CLNHGVS"):
        return b"DROP_" + tag if kept == tag else kept
    return b""
