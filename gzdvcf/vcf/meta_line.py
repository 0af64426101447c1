"""One line of a header: read with tolerance, edited in place, and written so that no value can break it."""

import re
from collections.abc import Mapping
from functools import lru_cache

from gzdvcf.buffers.utf8 import to_bytes, to_text

# Real files have bare quotes inside quoted values and commas inside unquoted ones, so a value ends only
# where another attribute starts. A quote that is never closed runs to the end, which keeps the scan linear.
_VALUE_END = r"\s*+(?:,\s*+[\w.+-]++\s*+=|,?\s*+$)"
_ATTRIBUTE = re.compile(
    r"(?P<name>[^\s=,]++)\s*+(?:=\s*+(?P<value>"
    rf'"(?P<quoted>(?:[^"\\]|\\.?|"(?!{_VALUE_END}))*+)(?P<closed>")?'
    rf"|(?:[^,]|(?!{_VALUE_END}),)*+))?",
    re.DOTALL,
)
# Contig lines, of which there can be very many, seldom need more than splitting.
_SIMPLE_LINE = re.compile(rb"##\w+=<(\w+=[\w.:*|+-]+(?:,\w+=[\w.:*|+-]+)*)>\s*")
_BACKSLASH_ESCAPE = re.compile(r'\\(["\\])')
_BARE_VALUE = re.compile(r'[^\s\x00-\x1f\x7f,"<>\\\[][^\s\x00-\x1f\x7f,"<>\\]*')
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")
_ALWAYS_QUOTED = ("Description", "Source", "Version")
# Enough for the tags of a large header, but not for the contigs of a draft assembly.
_LINES_REMEMBERED = 4096


class MetaLine:
    """Any line above `#CHROM`, with its line end. It never changes: edits give a new line."""

    __slots__ = ("key", "raw")

    def __init__(self, raw: bytes) -> None:
        self.raw = raw
        key, equals, _ = raw.partition(b"=")
        self.key = to_text(key[2:].strip()) if equals and raw.startswith(b"##") else ""
        """What stands between `##` and `=`. Blank lines and comments have none."""

    @classmethod
    def plain(cls, key: str, value: str) -> "MetaLine":
        """`##key=value`. Control characters, and a `<` that would open attributes, are percent-encoded."""
        value = re.sub(r"^( *)<", r"\1%3C", _encode_controls(value))
        return cls(to_bytes(f"##{key}={value}\n"))

    @classmethod
    def structured(cls, key: str, attributes: Mapping[str, str]) -> "MetaLine":
        """`##key=<name=value,...>`, with quotes where the specification or the value needs them."""
        body = ",".join(
            f"{name}={value if name not in _ALWAYS_QUOTED and _BARE_VALUE.fullmatch(value) else quote(value)}"
            for name, value in attributes.items()
        )
        return cls(to_bytes(f"##{key}=<{body}>\n"))

    def __repr__(self) -> str:
        return f"MetaLine({self.raw!r})"

    @property
    def value(self) -> str:
        """All that follows the first `=`, without the space around it."""
        return to_text(self.raw.partition(b"=")[2].strip())

    @property
    def attributes(self) -> Mapping[str, str]:
        """The attributes of a `<...>` value, without their quotes. Of a repeated name, the first counts."""
        return _parse_attributes(self.raw) if self.key else {}

    @property
    def id(self) -> str | None:
        return self.attributes.get("ID")

    def with_key(self, key: str) -> "MetaLine":
        return MetaLine(to_bytes(f"##{key}=") + self.raw.partition(b"=")[2])

    def with_attribute(self, name: str, value: str, *, is_quoted: bool = True) -> "MetaLine":
        """Set an attribute where it stands, or add it last. The line must have attributes already."""
        attributes = _find_attributes(self.raw)
        written = f"{name}={quote(value) if is_quoted else value}"
        for found in attributes:
            if found["name"] == name:
                return self._spliced(found.start(), found.end(), written)
        last = attributes[-1]
        if last["quoted"] is not None and not last["closed"]:
            # Behind an open quote, the new attribute would be read as part of that value.
            return self._spliced(last.start(), last.start(), written + ",")
        return self._spliced(last.end(), last.end(), "," + written)

    def without_attribute(self, name: str) -> "MetaLine":
        """Remove every attribute of that name. This undoes a `with_attribute` that added it."""
        line = self
        while name in line.attributes:
            attributes = _find_attributes(line.raw)
            at = [found["name"] for found in attributes].index(name)
            start, end = attributes[at].span()
            if at + 1 < len(attributes):
                end = attributes[at + 1].start()
            elif at:
                start = attributes[at - 1].end()
            line = line._spliced(start, end, "")
        return line

    def _spliced(self, start: int, end: int, replacement: str) -> "MetaLine":
        text = to_text(self.raw)
        return MetaLine(to_bytes(text[:start] + replacement + text[end:]))


@lru_cache(_LINES_REMEMBERED)
def _parse_attributes(raw: bytes) -> Mapping[str, str]:
    """The unquoted attributes of a line. Callers share the result, and must not change it."""
    if simple := _SIMPLE_LINE.fullmatch(raw):
        pairs = [pair.split("=") for pair in to_text(simple[1]).split(",")]
        if len(by_name := dict(pairs)) == len(pairs):
            return by_name
    attributes: dict[str, str] = {}
    for found in _find_attributes(raw):
        quoted = found["quoted"]
        value = (found["value"] or "").rstrip() if quoted is None else _BACKSLASH_ESCAPE.sub(r"\1", quoted)
        attributes.setdefault(found["name"], value)
    return attributes


def _find_attributes(raw: bytes) -> list[re.Match[str]]:
    """A match for each attribute of a `<...>` value, with its place in the decoded line."""
    if not raw.partition(b"=")[2].lstrip().startswith(b"<"):
        return []
    text = to_text(raw.rstrip()).removesuffix(">")
    return list(_ATTRIBUTE.finditer(text, text.index("<", text.index("=")) + 1))


def quote(value: str) -> str:
    """A quoted attribute value. VCF has no escape for control characters, so they are percent-encoded."""
    return '"' + _encode_controls(value).replace("\\", "\\\\").replace('"', '\\"') + '"'


def has_controls(text: str) -> bool:
    """Whether the text has a control character, which no header line can hold as it is."""
    return _CONTROL.search(text) is not None


def _encode_controls(text: str) -> str:
    return _CONTROL.sub(lambda found: f"%{ord(found[0]):02X}", text)
