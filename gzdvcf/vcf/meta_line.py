"""One line of a header: read with tolerance, edited in place, and written so that no value can break it."""

import re
from collections.abc import Mapping

from gzdvcf.vcf.names import to_bytes, to_text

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


class MetaLine:
    """Any line above `#CHROM`, with its line end. It never changes: edits give a new line."""

    __slots__ = ("_attributes", "key", "raw")

    def __init__(self, raw: bytes) -> None:
        self.raw = raw
        self._attributes: dict[str, str] | None = None
        key, equals, _ = raw.partition(b"=")
        self.key = to_text(key[2:].strip()) if equals and raw.startswith(b"##") else ""
        """What stands between `##` and `=`. Blank lines and comments have none."""

    @classmethod
    def plain(cls, key: str, value: str, newline: bytes = b"\n") -> "MetaLine":
        """`##key=value`. Control characters, and a `<` that would open attributes, are percent-encoded."""
        value = re.sub(r"^( *)<", r"\1%3C", _encode_controls(value))
        return cls(to_bytes(f"##{key}={value}") + newline)

    @classmethod
    def structured(cls, key: str, attributes: Mapping[str, str], newline: bytes = b"\n") -> "MetaLine":
        """`##key=<name=value,...>`, with quotes where the specification or the value needs them."""
        body = ",".join(
            f"{name}={value if name not in _ALWAYS_QUOTED and _BARE_VALUE.fullmatch(value) else quote(value)}"
            for name, value in attributes.items()
        )
        return cls(to_bytes(f"##{key}=<{body}>") + newline)

    def __repr__(self) -> str:
        return f"MetaLine({self.raw!r})"

    @property
    def value(self) -> str:
        """All that follows the first `=`, without the space around it."""
        return to_text(self.raw.partition(b"=")[2].strip())

    @property
    def attributes(self) -> Mapping[str, str]:
        """The attributes of a `<...>` value, without their quotes. Of a repeated name, the first counts."""
        if self._attributes is not None:
            return self._attributes
        attributes = self._parse_attributes()
        # A header may have a million contig lines, which are quicker to parse again than to hold.
        if not self.key.endswith("contig"):
            self._attributes = attributes
        return attributes

    def _parse_attributes(self) -> dict[str, str]:
        if simple := _SIMPLE_LINE.fullmatch(self.raw):
            pairs = [pair.split("=") for pair in to_text(simple[1]).split(",")]
            if len(by_name := dict(pairs)) == len(pairs):
                return by_name
        attributes: dict[str, str] = {}
        for found in self._find_attributes():
            quoted = found["quoted"]
            value = (
                (found["value"] or "").rstrip() if quoted is None else _BACKSLASH_ESCAPE.sub(r"\1", quoted)
            )
            attributes.setdefault(found["name"], value)
        return attributes

    @property
    def id(self) -> str | None:
        return self.attributes.get("ID")

    def with_key(self, key: str) -> "MetaLine":
        return MetaLine(to_bytes(f"##{key}=") + self.raw.partition(b"=")[2])

    def with_attribute(self, name: str, value: str, quoted: bool = True) -> "MetaLine":
        """Set an attribute where it stands, or add it last. The line must have attributes already."""
        attributes = self._find_attributes()
        written = f"{name}={value if not quoted and _BARE_VALUE.fullmatch(value) else quote(value)}"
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
            attributes = line._find_attributes()
            at = [found["name"] for found in attributes].index(name)
            if at:
                line = line._spliced(attributes[at - 1].end(), attributes[at].end(), "")
            else:
                end = attributes[1].start() if len(attributes) > 1 else attributes[0].end()
                line = line._spliced(attributes[0].start(), end, "")
        return line

    def _find_attributes(self) -> list[re.Match[str]]:
        if not self.key or not self.value.startswith("<"):
            return []
        text = to_text(self.raw.rstrip()).removesuffix(">")
        return list(_ATTRIBUTE.finditer(text, text.index("<", text.index("=")) + 1))

    def _spliced(self, start: int, end: int, replacement: str) -> "MetaLine":
        text = to_text(self.raw)
        return MetaLine(to_bytes(text[:start] + replacement + text[end:]))


def quote(value: str) -> str:
    """A quoted attribute value. VCF has no escape for control characters, so they are percent-encoded."""
    return '"' + _encode_controls(value).replace("\\", "\\\\").replace('"', '\\"') + '"'


def has_controls(text: str) -> bool:
    """If so, no header line can hold the text as it is."""
    return _CONTROL.search(text) is not None


def _encode_controls(text: str) -> str:
    return _CONTROL.sub(lambda found: f"%{ord(found[0]):02X}", text)
