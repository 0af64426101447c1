"""Header lines, as a key and a value."""

import re
from typing import NamedTuple

ATTRIBUTE = re.compile(rb'[<,]\s*([^=,<>"]+)=("(?:\\.|[^"\\])*"|[^,>]*)')


class MetaLine(NamedTuple):
    key: bytes
    rest: bytes
    """From the equals sign on."""

    @classmethod
    def parse(cls, line: bytes) -> "MetaLine":
        key, equals, value = line.partition(b"=")
        return cls(key, equals + value)

    def attribute(self, name: bytes) -> bytes:
        value = next((found[2] for found in ATTRIBUTE.finditer(self.rest) if found[1] == name), b"")
        return re.sub(rb'\\(["\\])', rb"\1", value[1:-1]) if value.startswith(b'"') else value

    @property
    def tag_key(self) -> bytes:
        """Such as INFO/AF. Empty unless this is a tag line."""
        name = self.attribute(b"ID") if self.key in (b"##INFO", b"##FORMAT") else b""
        return name and self.key[2:] + b"/" + name

    def with_attributes(self, removed: list[bytes], added: dict[bytes, bytes]) -> "MetaLine":
        kept = ATTRIBUTE.sub(lambda found: b"" if found[1] in removed else found[0], self.rest)
        return self._replace(rest=kept[:-1] + b"".join(b',%s="%s"' % item for item in added.items()) + b">")


def attribute_value(value: bytes) -> bytes:
    needs_quotes = re.search(rb'^\[|[ ,"<>\\]', value)
    return b'"%s"' % re.sub(rb'["\\]', rb"\\\g<0>", value) if needs_quotes else value


def percent_encoded(byte: re.Match[bytes]) -> bytes:
    return b"%%%02X" % byte[0][0]


def declaration(key: bytes, number: bytes, type_: bytes, description: bytes) -> MetaLine:
    column, _, tag = key.partition(b"/")
    rest = b'=<ID=%s,Number=%s,Type=%s,Description="%s">' % (attribute_value(tag), number, type_, description)
    return MetaLine(b"##" + column, rest)


def declarations(lines: list[MetaLine]) -> dict[bytes, MetaLine]:
    """The first line of each tag, in the header's order."""
    found: dict[bytes, MetaLine] = {}
    for line in lines:
        if line.tag_key:
            found.setdefault(line.tag_key, line)
    return found
