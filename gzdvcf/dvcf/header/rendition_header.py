"""The header of either rendition.

Writing it changes nothing that is already as it would write it, so a rendition's header comes back the same.
"""

from collections.abc import Iterator, Mapping, Sequence

from gzdvcf.container.row_kinds import System
from gzdvcf.dvcf.constants import (
    COORDINATES_KEY,
    RESCUED_TAG,
    RESERVED_TAGS,
    STATUS_TAG,
    TAGS,
    VALUES_KEYS,
    View,
)
from gzdvcf.dvcf.fields import baseline
from gzdvcf.dvcf.fields.renames import ATTRIBUTES, Rename, is_tag_name
from gzdvcf.dvcf.fields.rule_resolver import ALGORITHM_ATTRIBUTES, declarations
from gzdvcf.dvcf.fields.rules import DROP, INERT, Rule, Rules, beside, is_aside, name_of, rendalg_of
from gzdvcf.dvcf.header import manifest
from gzdvcf.dvcf.header.shared_lines import DUAL_KEYS, LUFT_KEYS
from gzdvcf.dvcf.lift_settings import LiftSettings, contig_line
from gzdvcf.dvcf.lift_statistics import LiftStatistics
from gzdvcf.vcf.header import Header
from gzdvcf.vcf.meta_line import MetaLine, has_controls

_OWN_TAGS = {
    "LUFT": ("4", "String", "CHROM, POS and REF in Luft coordinates, and XSTRAND"),
    "PRIM": ("4", "String", "CHROM, POS and REF in Primary coordinates, and XSTRAND"),
    "Lrej": ("1", "String", "Why the record has no Luft coordinates"),
    "Prej": ("1", "String", "Why the record has no Primary coordinates"),
    "LUFT_ALLELES": ("R", "String", "Each allele as the Luft rendition spells it"),
    "PRIM_ALLELES": ("R", "String", "Each allele as the Primary rendition spells it"),
    "LUFT_VALUES": (
        "1",
        "String",
        "Tags whose Luft value cannot be derived, each with its value here and there",
    ),
    "PRIM_VALUES": (
        "1",
        "String",
        "Tags whose Primary value cannot be derived, each with its value here and there",
    ),
    RESCUED_TAG: ("1", "Integer", "The number of alleles that this rescued record must have"),
    STATUS_TAG: ("1", "String", "How the record was lifted, or why it was not"),
}


def rendition_header(
    settings: LiftSettings,
    statistics: LiftStatistics,
    view: View,
    contigs: Sequence[Sequence[str]],
    held: int,
    samples: Sequence[str] | None = None,
) -> Header:
    """The header of a view, without its `held` lines, which belong just above `#CHROM`.

    `contigs` are those that have records in each system, in order.
    """
    rules = statistics.rules | settings.rules
    header = settings.shared if samples is None else settings.shared.with_samples(samples)
    added = _missing_tags(header, rules, settings)
    if (
        view.single_coord
        and view.system == System.PRIMARY
        and settings.checks_tags
        and settings.given is None
    ):
        # No record of a source has them, and a later lift would take them for leftovers.
        added = [line for line in added if not is_aside(_key(line)) or _key(line) in statistics.tags]
    lines = [*header.lines, *_missing_contigs(settings, statistics, contigs), *added]
    lines = _widened(lines, rules, statistics) if settings.checks_tags else lines
    own_tags = [tag for tag in RESERVED_TAGS if tag != RESCUED_TAG or settings.rescues]
    lines = _with_own_tags(lines, own_tags)
    if statistics.carries_values:
        lines += [_own_declaration(tags.values) for tags in TAGS.values() if tags.values not in header.info]
    if view.show_ostatus and STATUS_TAG not in header.info:
        lines.append(_own_declaration(STATUS_TAG))
    if view.system == System.LUFT:
        lines = [line.with_key(LUFT_KEYS[line.key]) if line.key in LUFT_KEYS else line for line in lines]
    if view.single_coord:
        lines = [_without_rule(line) for line in lines if not _is_dual_line(line, settings)]
    else:
        declared = declarations(header.with_lines(lines))
        algorithms, renames = _departures(declared, rules)
        listed = manifest.Manifest(settings.lift_id(statistics), held, header.samples, algorithms, renames)
        if settings.checks_tags:
            tags = [*declared, *sorted(statistics.tags.keys() - declared.keys())]
            listed = listed._replace(
                tags=tags, leftovers=sorted(settings.spare_names.leftovers), extent=statistics.extent
            )
        lines = [_with_rule(line, rules) for line in lines]
        lines += [
            MetaLine.plain(COORDINATES_KEY, view.system.name),
            MetaLine.plain(manifest.KEY, str(listed)),
        ]
    column_line = b"#COORD\tSTATUS\t" + header.column_line[1:] if view.show_dvcf else header.column_line
    return Header(lines, column_line)


def _missing_contigs(
    settings: LiftSettings, statistics: LiftStatistics, contigs: Sequence[Sequence[str]]
) -> Iterator[MetaLine]:
    for system in System:
        declared = settings.contigs(system)
        lengths = statistics.contig_lengths if system == System.PRIMARY else {}
        for name in contigs[system]:
            if name not in declared and not has_controls(name):
                yield contig_line(system, name, lengths.get(name))


def _missing_tags(header: Header, rules: Rules, settings: LiftSettings) -> list[MetaLine]:
    """Lines for the tags that have a rule, and that the header does not declare."""
    declared = declarations(header)
    added = {}
    # A DROP_ tag takes its type from the tag that it stands for, so those come last.
    for key in sorted(rules.keys() - declared.keys(), key=lambda key: (is_aside(key), key)):
        if is_tag_name(name_of(key)):
            owner = [settings.spare_names.of(key)] if settings.checks_tags and is_aside(key) else []
            added[key] = _declaration(key, rules[key].algorithm, [*rules[key].partners, *owner], declared)
            declared[key] = added[key]
    return list(added.values())


def _declaration(
    key: str, algorithm: str, partners: Sequence[str], declared: Mapping[str, MetaLine]
) -> MetaLine:
    """A line for a tag that the input does not declare, modelled on a partner's if there is one."""
    column, _, name = key.partition("/")
    number, kind = baseline.RESERVED_TYPES.get(key, rendalg_of(algorithm).declaration)
    description = "Not declared in the input"
    for partner in partners:
        if line := declared.get(beside(key, partner)):
            number, kind = line.attributes.get("Number", "."), line.attributes.get("Type", "String")
            description = f"{partner}, where it is renamed in this rendition"
            break
    if name.startswith(DROP) and kind != "Flag":
        number = "."
    return MetaLine.structured(
        column, {"ID": name, "Number": number, "Type": kind, "Description": description}
    )


def _widened(lines: Sequence[MetaLine], rules: Rules, statistics: LiftStatistics) -> list[MetaLine]:
    """The lines with A, R or G for a fixed Number, where a rescue changes the count of values."""
    numbers = {}
    for key, counts in statistics.tags.items():
        rendalg = rendalg_of(rules.get(key, INERT).algorithm)
        if (
            counts.reshaped
            and not rules.get(key, INERT).reshape
            and rendalg.declaration[0] in ("A", "R", "G")
        ):
            numbers[key] = rendalg.declaration[0]
    return [
        line.with_attribute("Number", numbers[_key(line)], is_quoted=False)
        if numbers and _key(line) in numbers and line.attributes.get("Number", "").isdigit()
        else line
        for line in lines
    ]


def _key(line: MetaLine) -> str:
    return f"{line.key}/{line.id}" if _declares_a_tag(line) else ""


def _own_declaration(tag: str) -> MetaLine:
    number, kind, description = _OWN_TAGS[tag]
    return MetaLine.structured(
        "INFO", {"ID": tag, "Number": number, "Type": kind, "Description": description}
    )


def _with_own_tags(lines: Sequence[MetaLine], tags: Sequence[str]) -> list[MetaLine]:
    """The lines with our own tags declared, in the place of any others of those names."""
    waiting = {tag: _own_declaration(tag) for tag in tags}
    kept = []
    for line in lines:
        if line.key != "INFO" or line.id not in RESERVED_TAGS:
            kept.append(line)
        elif line.id in waiting:
            kept.append(waiting.pop(line.id))
    return [*kept, *waiting.values()]


def _is_dual_line(line: MetaLine, settings: LiftSettings) -> bool:
    if line.key != "INFO":
        return line.key in DUAL_KEYS
    return line.id in RESERVED_TAGS or (settings.checks_tags and _key(line) in VALUES_KEYS)


def _declares_a_tag(line: MetaLine) -> bool:
    return line.key in ("INFO", "FORMAT") and bool(line.id)


def _without_rule(line: MetaLine) -> MetaLine:
    if _declares_a_tag(line):
        for attribute in line.attributes.keys() & {*ALGORITHM_ATTRIBUTES, *ATTRIBUTES.values()}:
            line = line.without_attribute(attribute)
    return line


def _with_rule(line: MetaLine, rules: Rules) -> MetaLine:
    if not (key := _key(line)):
        return line
    rule = rules.get(key, INERT)
    line = _without_rule(line).with_attribute(ALGORITHM_ATTRIBUTES[0], rule.algorithm)
    for rename in _renames(key, rule):
        line = line.with_attribute(ATTRIBUTES[rename.event], rename.partner)
    return line


def _renames(key: str, rule: Rule) -> list[Rename]:
    """The renames that a tag's line states. Where one of the baseline's does not hold, it names the tag."""
    return [
        Rename(key, event, getattr(rule, event) or name_of(key))
        for event in ATTRIBUTES
        if getattr(rule, event) or (baseline.partner(key, event) and is_tag_name(name_of(key)))
    ]


def _departures(declared: Mapping[str, MetaLine], rules: Rules) -> tuple[dict[str, str], list[Rename]]:
    """The algorithms and renames that are not the baseline's."""
    algorithms, renames = {}, []
    for key, line in declared.items():
        rule = rules.get(key, INERT)
        if rule.algorithm != baseline.algorithm(key, line.attributes.get("Number", ""), declared):
            algorithms[key] = rule.algorithm
        renames += [
            found for found in _renames(key, rule) if found.partner != baseline.partner(key, found.event)
        ]
    return algorithms, renames
