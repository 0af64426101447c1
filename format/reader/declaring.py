"""The lines that a rendition declares its tags with."""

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
    **dict.fromkeys([b"GT", b"ALLELE"], b"1 String"),
    **dict.fromkeys([b"R2", b"XREV"], b". Integer"),
    **dict.fromkeys([b"A_1", b"PLOIDY", b"NEG"], b"A Float"),
    b"R": b"R Integer",
    b"G": b"G Float",
    b"END": b"1 Integer",
    b"NONE": b". String",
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
RENAME_ATTRIBUTES = {event: b"Rename" + event.title().encode() for event in EVENTS}


def is_dropped(key: bytes) -> bool:
    return key.partition(b"/")[2].startswith(b"DROP_")


def missing_declarations(lines: list[MetaLine], rules: Rules) -> list[MetaLine]:
    declared, added = declarations(lines), []
    for key in sorted(rules.keys() - declared.keys(), key=lambda key: (is_dropped(key), key)):
        algorithm, *names = rules[key]
        column = key.partition(b"/")[0] + b"/"
        if name := next((name for name in names if column + name in declared), b""):
            model = declared[column + name]
            number, type_ = model.attribute(b"Number") or b".", model.attribute(b"Type") or b"String"
            description = name + b", where it is renamed in this rendition"
        else:
            number, type_ = RESERVED_TYPES.get(key, ALGORITHM_TYPES.get(algorithm, b"A Integer")).split()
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
