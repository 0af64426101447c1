"""The lines that a rendition declares its tags with."""

import re

from format.reader.baseline import EVENTS, baseline_name, by_key
from format.reader.meta_lines import MetaLine, declaration, declarations
from format.reader.rules import Rule, Rules

RESERVED_TYPES = by_key(
    {
        b"1 Integer": b"INFO AN DP MQ0 NS, FORMAT DP GQ MQ PQ",
        b"1 Float": b"INFO BQ MQ",
        b"0 Flag": b"INFO DB H2 H3 SOMATIC VALIDATED 1000G",
        b"G Integer": b"FORMAT PL PP",
        b"R String": b"FORMAT DP_HIST GQ_HIST",
    }
)
ALGORITHM_TYPES = {
    **dict.fromkeys([b"GT", b"ALLELE", b"TYPE", b"CHROM"], b"1 String"),
    **dict.fromkeys([b"R2", b"XREV", b"RS", b"SVLEN"], b". Integer"),
    **dict.fromkeys([b"A_1", b"PLOIDY", b"NEG"], b"A Float"),
    b"R": b"R Integer",
    b"G": b"G Float",
    **dict.fromkeys([b"END", b"POS"], b"1 Integer"),
    b"EACH_1": b". Float",
    b"XNEG": b"1 Float",
    b"CIGAR": b"A String",
}
OUR_TAGS = {
    b"INFO/LUFT": (b"4", b"String", b"CHROM, POS and REF in Luft coordinates, and XSTRAND"),
    b"INFO/Lrej": (b"1", b"String", b"Why the record has no Luft coordinates"),
    b"INFO/LUFT_ALLELES": (b"R", b"String", b"Each allele as the Luft rendition spells it"),
    b"INFO/PRIM": (b"4", b"String", b"CHROM, POS and REF in Primary coordinates, and XSTRAND"),
    b"INFO/Prej": (b"1", b"String", b"Why the record has no Primary coordinates"),
    b"INFO/PRIM_ALLELES": (b"R", b"String", b"Each allele as the Primary rendition spells it"),
    b"INFO/RESCUED": (b"1", b"Integer", b"The number of alleles that this rescued record must have"),
}
VALUES_TAGS = {
    b"INFO/LUFT_VALUES": b"Tags whose Luft value cannot be derived, each with its value here and there",
    b"INFO/PRIM_VALUES": b"Tags whose Primary value cannot be derived, each with its value here and there",
}
RENAME_ATTRIBUTES = {event: b"Rename" + event.title().encode() for event in EVENTS}


def is_dropped(key: bytes) -> bool:
    return key.partition(b"/")[2].startswith(b"DROP_")


def algorithm_type(algorithm: bytes) -> bytes:
    return ALGORITHM_TYPES.get(algorithm, b"A Integer" if algorithm.startswith(b"A_") else b". String")


def owner_of(key: bytes, leftovers: list[bytes]) -> bytes:
    """The name that a DROP_ tag comes back under, or nothing."""
    if not is_dropped(key) or key in leftovers:
        return b""
    owner = key.replace(b"DROP_", b"", 1)
    while owner in leftovers:
        owner = owner.replace(b"DROP_", b"", 1)
    is_needed = owner in (b"FORMAT/GT", b"FORMAT/LGT", b"INFO/END")
    return b"" if is_dropped(owner) or is_needed else owner.partition(b"/")[2]


def widened(line: MetaLine, rules: Rules, reshaped: list[bytes]) -> MetaLine:
    rule = rules.get(line.tag_key, Rule())
    number = algorithm_type(rule.algorithm)[:1]
    if line.tag_key not in reshaped or rule.reshape or number not in b"ARG":
        return line
    return line._replace(
        rest=re.sub(rb"(?<=[<,])Number=\d+(?=[,>])", b"Number=" + number, line.rest, count=1)
    )


def missing_values_tags(lines: list[MetaLine]) -> list[MetaLine]:
    declared = declarations(lines)
    return [
        declaration(key, b"1", b"String", text) for key, text in VALUES_TAGS.items() if key not in declared
    ]


def missing_declarations(
    lines: list[MetaLine], rules: Rules, leftovers: list[bytes] | None
) -> list[MetaLine]:
    """`leftovers` is None unless the lift checks tags."""
    declared, added = declarations(lines), []
    for key in sorted(rules.keys() - declared.keys(), key=lambda key: (is_dropped(key), key)):
        algorithm, *names = rules[key]
        names += [] if leftovers is None else [owner_of(key, leftovers)]
        column = key.partition(b"/")[0] + b"/"
        if name := next((name for name in names if column + name in declared), b""):
            model = declared[column + name]
            number, type_ = model.attribute(b"Number") or b".", model.attribute(b"Type") or b"String"
            description = name + b", where it is renamed in this rendition"
        else:
            number, type_ = RESERVED_TYPES.get(key, algorithm_type(algorithm)).split()
            description = b"Not declared in the input"
        if is_dropped(key) and type_ != b"Flag":
            number = b"."
        declared[key] = declaration(key, number, type_, description)
        added.append(declared[key])
    return added


def with_our_tags(lines: list[MetaLine], rescues: bool) -> list[MetaLine]:
    ours = {
        key: declaration(key, *parts) for key, parts in OUR_TAGS.items() if rescues or key != b"INFO/RESCUED"
    }
    replaced = [ours.pop(line.tag_key, None) if line.tag_key in OUR_TAGS else line for line in lines]
    return [line for line in replaced if line] + list(ours.values())


def stated_names(key: bytes, rule: Rule) -> dict[str, bytes]:
    """The value of each Rename attribute that the tag's line gets."""
    own_name = key.partition(b"/")[2]
    names = {event: getattr(rule, event) or (baseline_name(key, event) and own_name) for event in EVENTS}
    return {event: name for event, name in names.items() if name}


def with_rule(line: MetaLine, rules: Rules) -> MetaLine:
    if not line.tag_key:
        return line
    rule = rules.get(line.tag_key, Rule())
    names = {RENAME_ATTRIBUTES[event]: name for event, name in stated_names(line.tag_key, rule).items()}
    removed = [b"RendAlg", b"RenderAlg", b"Liftover", *RENAME_ATTRIBUTES.values()]
    return line.with_attributes(removed, {b"RendAlg": rule.algorithm, **names})
