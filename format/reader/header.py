"""The header of a rendition, without its held lines."""

import re
from zlib import crc32

import msgpack

from format.reader.baseline import baseline_algorithm, baseline_name
from format.reader.container import Index, Prologue
from format.reader.declaring import (
    OUR_TAGS,
    missing_declarations,
    missing_values_tags,
    stated_names,
    widened,
    with_our_tags,
    with_rule,
)
from format.reader.meta_lines import MetaLine, attribute_value, declarations, percent_encoded
from format.reader.packed_text import split_lines
from format.reader.rules import Rule, Rules, parse_rules

SOURCE, GIVEN_PRIMARY, GIVEN_LUFT = range(3)
HELD_KEYS = (b"##primary_only", b"##luft_only", b"##malformed", b"##liftback_reject")
FILE_KEYS = (b"##chain", b"##reference", b"##luft_reference")
DRAFT_TAGS = (b"INFO/LIFTOVER", b"INFO/LIFTBACK", b"INFO/LIFTREJT")
SYSTEM_KEY = re.compile(rb"##(|primary_|luft_|liftover_|liftback_)(contig|reference)")


def with_prefixes(line: MetaLine, prefixes: dict[bytes, bytes]) -> MetaLine:
    found = SYSTEM_KEY.fullmatch(line.key)
    return line._replace(key=b"##" + prefixes.get(found[1], found[1]) + found[2]) if found else line


def from_source(lines: list[MetaLine]) -> list[MetaLine]:
    kept = []
    for line in lines:
        if line.key in (b"##reference", *HELD_KEYS):
            kept.append(line._replace(key=b"##original_" + line.key[2:]))
        elif line.key == b"##contig" or not (line.key == b"##chain" or SYSTEM_KEY.fullmatch(line.key)):
            kept.append(line)
    return kept


def from_rendition(lines: list[MetaLine], given: int, has_manifest: bool) -> list[MetaLine]:
    prefixes = {b"primary_": b"", b"liftback_": b"", b"liftover_": b"luft_"}
    if given == GIVEN_LUFT:
        prefixes[b""] = b"luft_"
    return [with_prefixes(line, prefixes) for line in lines if has_manifest or line.tag_key not in DRAFT_TAGS]


def missing_contigs(
    lines: list[MetaLine], key: bytes, names: bytes, lengths: dict[bytes, int]
) -> list[MetaLine]:
    declared = {line.attribute(b"ID") for line in lines if line.key == key}
    return [
        MetaLine(
            key,
            b"=<ID=%s%s>"
            % (attribute_value(name), b",length=%d" % lengths[name] if name in lengths else b""),
        )
        for name in names.split(b"\t")
        if re.fullmatch(rb"[^\x00-\x1f\x7f]+", name) and name not in declared
    ]


def escaped(name: bytes) -> bytes:
    return re.sub(rb"[^\w./+-]", percent_encoded, name)


def manifest(lines: list[MetaLine], rules: Rules, lift: bytes, held: int, samples: list[bytes]) -> bytes:
    declared = declarations(lines)
    algorithms, renames = [], []
    for key in sorted((key for key in declared if key not in OUR_TAGS), key=lambda key: key.startswith(b"F")):
        rule = rules.get(key, Rule())
        if rule.algorithm != baseline_algorithm(key, declared[key].attribute(b"Number"), declared):
            algorithms.append(escaped(key) + b":" + escaped(rule.algorithm))
        for event, name in stated_names(key, rule).items():
            if name != baseline_name(key, event):
                renames.append(b":".join([escaped(key), event.upper().encode(), escaped(name)]))
    lists = {b"samples": [*map(escaped, samples)], b"rendalgs": algorithms, b"renames": renames}
    items = [b"%s=%s" % (name, b",".join(values)) for name, values in lists.items() if values]
    return b";".join([b"##dvcf_manifest=lift=" + lift, b"held=%d" % held, *items])


def tag_lists(lines: list[MetaLine], counted: list[bytes], leftovers: list[bytes]) -> bytes:
    """The last items of the manifest, where the lift checks tags."""
    declared = sorted(
        (key for key in declarations(lines) if key not in OUR_TAGS), key=lambda key: key[:1] == b"F"
    )
    tags = b";tags=" + b",".join(map(escaped, [*declared, *sorted(set(counted) - set(declared))]))
    return (b";leftovers=" + b",".join(map(escaped, leftovers)) if leftovers else b"") + tags


def extent(index: Index) -> bytes:
    dual, ends = msgpack.unpackb(index.lift_statistics)[13:15] or [0, b""]
    names = list(map(escaped, ends.split(b"\t")))
    routes = b",".join(own + b":" + other for own, other in zip(names[::2], names[1::2], strict=False))
    return (b";dual=%d" % dual + (b";routes=" + routes if routes else b"")) if dual else b""


def rendition_header(prologue: Prologue, index: Index, luft: bool, held: int) -> list[bytes]:
    settings = msgpack.unpackb(prologue.lift_settings)
    given, rescues, declared_rules, files, luft_contigs, luft_lengths, added = settings[:7]
    found_rules, found_contigs, found_lengths, fingerprint = msgpack.unpackb(index.lift_statistics)[:4]
    checks_tags, leftover_keys = settings[7:9] or [False, b""]
    leftovers = [*filter(None, leftover_keys.split(b"\t"))]
    tag_lines, carries_values = msgpack.unpackb(index.lift_statistics)[5:7] or [b"", False]
    counts = {key: numbers for key, _, *numbers in (line.split(b"\t") for line in split_lines(tag_lines))}
    rules = parse_rules(found_rules) | parse_rules(declared_rules)
    texts = (line.strip() for line in prologue.header.removeprefix(b"\xef\xbb\xbf").split(b"\n"))
    *meta, columns = filter(None, texts)
    lines = [MetaLine.parse(line) for line in meta]
    values = {line.key: line.rest[1:] for line in reversed(lines)}
    lines = [line for line in lines if line.key not in (b"##dual_coordinates", b"##dvcf_manifest")]

    if given == SOURCE:
        lift, lines = b"%08x" % fingerprint, from_source(lines)
    else:
        stated = re.search(rb"\blift=([^;]+)", values.get(b"##dvcf_manifest", b""))
        lift = stated[1] if stated else b"%08x" % crc32(values.get(b"##chain", b""))
        lines = from_rendition(lines, given, b"##dvcf_manifest" in values)
    if files:
        named = zip(FILE_KEYS, files.split(b"\t"), strict=True)
        lines += [MetaLine(key, b"=" + name) for key, name in named if name]
    lengths = dict(zip(luft_contigs.split(b"\t"), luft_lengths, strict=False))
    lines += missing_contigs([], b"##luft_contig", luft_contigs, lengths)
    lines += map(MetaLine.parse, split_lines(added))
    lengths = dict(zip(found_contigs.split(b"\t"), found_lengths, strict=False))
    lines += missing_contigs(lines, b"##contig", index.contigs[0][0], lengths)
    lines += missing_contigs(lines, b"##luft_contig", index.contigs[1][0], {})
    lines += missing_declarations(lines, rules, leftovers if checks_tags else None)
    if checks_tags:
        reshaped = [key for key, numbers in counts.items() if int(numbers[2])]
        lines = [widened(line, rules, reshaped) for line in lines]
    lines = with_our_tags(lines, rescues)
    lines += missing_values_tags(lines) if carries_values else []
    if luft:
        lines = [with_prefixes(line, {b"": b"primary_", b"luft_": b""}) for line in lines]
    return [
        *(b"".join(with_rule(line, rules)) for line in lines),
        b"##dual_coordinates=" + (b"LUFT" if luft else b"PRIMARY"),
        manifest(lines, rules, lift, held, columns.split(b"\t")[9:])
        + (tag_lists(lines, list(counts), leftovers) + extent(index) if checks_tags else b""),
        columns,
    ]
