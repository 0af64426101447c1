"""Each tag's algorithm, and the names that it takes in the other rendition."""

from typing import NamedTuple

from format.reader.packed_text import split_lines


class Rule(NamedTuple):
    algorithm: bytes = b"NONE"
    strand: bytes = b""
    refalt: bytes = b""
    tlafer: bytes = b""
    always: bytes = b""
    reshape: bytes = b""


class Events(NamedTuple):
    strand: bool
    refalt: bool
    reshape: bool
    to_primary: bool


Rules = dict[bytes, Rule]


def parse_rules(text: bytes) -> Rules:
    return {key: Rule(*cells) for key, *cells in (line.split(b"\t") for line in split_lines(text))}


def other_tag(rules: Rules, column: bytes, tag: bytes, events: Events) -> tuple[bytes, bytes]:
    """The tag's other name, and the algorithm for its values."""

    def rule(name: bytes) -> Rule:
        return rules.get(column + b"/" + name, Rule())

    name = (
        rule(tag).always
        or (events.reshape and rule(tag).reshape)
        or (events.strand and events.refalt and rule(tag).tlafer)
    )
    if not name:
        name = tag
        for event in ("strand", "refalt") if events.to_primary else ("refalt", "strand"):
            name = (getattr(events, event) and getattr(rule(name), event)) or name
    dropped = tag.startswith(b"DROP_") != name.startswith(b"DROP_")
    return name, b"NONE" if dropped else rule(name if events.to_primary else tag).algorithm
