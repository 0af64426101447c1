"""A VCF header that keeps its exact bytes, and parses each part when it is first asked for."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property

from gzdvcf import limits
from gzdvcf.buffers.utf8 import BOM, to_bytes, to_text
from gzdvcf.errors import LimitError
from gzdvcf.vcf.meta_line import MetaLine

SITE_COLUMNS = 8
FIRST_SAMPLE_COLUMN = 9

_LINE_WITH_KEY = rb"##[^\S\n]*%b[^\S\n]*=.*"


class Header:
    """The lines of a VCF down to `#CHROM`, and the samples, contigs and tags that they declare.

    It never changes: edits give a new header. `bytes(Header.parse(text))` is always `text`.
    """

    def __init__(self, lines: Iterable[MetaLine] | bytes, column_line: bytes, bom: bytes = b"") -> None:
        self._text = lines if isinstance(lines, bytes) else b"".join(line.raw for line in lines)
        """Not an object for each line, since a draft assembly has very many and most readers need few."""
        self.column_line = column_line
        """The `#CHROM` line, with its line end if the file has one."""
        self.bom = bom
        self._contig_lengths: dict[str, Mapping[str, int | None]] = {}

    @classmethod
    def parse(cls, text: bytes) -> "Header":
        """The header that has this text, whose last line is taken as the `#CHROM` line."""
        bom = BOM if text.startswith(BOM) else b""
        last_start = max(text.rfind(b"\n", 0, -1) + 1, len(bom))
        check_header_size(len(text), text.count(b"\n"), "the header")
        if text.count(b"\t", last_start) - SITE_COLUMNS > limits.MAX_SAMPLES:
            raise LimitError(f"the header names more than the limit of {limits.MAX_SAMPLES:,} samples.")
        return cls(text[len(bom) : last_start], text[last_start:], bom)

    def __bytes__(self) -> bytes:
        return self.bom + self._text + self.column_line

    def __reduce__(self) -> tuple[object, tuple[bytes]]:
        return Header.parse, (bytes(self),)

    @property
    def lines(self) -> list[MetaLine]:
        """All the lines above `#CHROM`, made anew each time."""
        return [MetaLine(line + b"\n") for line in self._text.split(b"\n")[:-1]]

    @cached_property
    def samples(self) -> Sequence[str]:
        """The samples' names in column order, duplicates included. Trailing tabs name no sample."""
        return to_text(self.column_line.rstrip(b"\t\r\n")).split("\t")[FIRST_SAMPLE_COLUMN:]

    @property
    def contigs(self) -> Mapping[str, int | None]:
        return self.contig_lengths("contig")

    @cached_property
    def info(self) -> Mapping[str, MetaLine]:
        return self.declarations("INFO")

    @cached_property
    def formats(self) -> Mapping[str, MetaLine]:
        return self.declarations("FORMAT")

    @cached_property
    def filters(self) -> Mapping[str, MetaLine]:
        return self.declarations("FILTER")

    def find(self, key: str) -> MetaLine | None:
        """The first `##key=` line."""
        return next(self._lines_with(key), None)

    def _lines_with(self, key: str) -> Iterator[MetaLine]:
        pattern = rb"\n(%b)" % (_LINE_WITH_KEY % re.escape(to_bytes(key)))
        return (MetaLine(found[1] + b"\n") for found in re.finditer(pattern, b"\n" + self._text))

    def declared_ids(self, key: str) -> list[bytes]:
        """The keys of `declarations`, without the cost of parsing thousands of lines."""
        name = re.escape(to_bytes(key))
        pattern = rb"\n(?:##%b=<ID=([\w.:*|+-]+)(?:>\r?$|,\w+=)|(%b))" % (name, _LINE_WITH_KEY % name)
        found = re.findall(pattern, b"\n" + self._text, re.MULTILINE)
        names = (plain or to_bytes(MetaLine(line + b"\n").id or "") for plain, line in found)
        return list(dict.fromkeys(filter(None, names)))

    def declaration(self, key: str, name: str) -> MetaLine | None:
        """One of `declarations`, without the cost of parsing the others."""
        raw = to_bytes(name)
        return next((line for line in self._lines_with(key) if raw in line.raw and line.id == name), None)

    def declarations(self, key: str) -> dict[str, MetaLine]:
        """The `##key=<ID=...>` lines by ID, in order. Of a repeated ID the first counts, as in htslib."""
        declared: dict[str, MetaLine] = {}
        for line in self._lines_with(key):
            if name := line.id:
                declared.setdefault(name, line)
        return declared

    def contig_lengths(self, key: str) -> Mapping[str, int | None]:
        """The contigs of the `##key` lines, in order. A length that is absent or no number is None."""
        if key not in self._contig_lengths:
            lengths: dict[str, int | None] = {}
            for attributes in (line.attributes for line in self._lines_with(key)):
                if name := attributes.get("ID"):
                    lengths.setdefault(name, _length(attributes.get("length", "")))
            self._contig_lengths[key] = lengths
        return self._contig_lengths[key]

    def with_lines(self, lines: Iterable[MetaLine]) -> "Header":
        return Header(lines, self.column_line, self.bom)

    def with_more_lines(self, text: bytes) -> "Header":
        """The header with these lines just above `#CHROM`."""
        return Header(self._text + text, self.column_line, self.bom)

    def with_samples(self, names: Sequence[str]) -> "Header":
        """The header with these samples in place of its own. With none, the FORMAT column goes too."""
        columns = self.column_line.rstrip(b"\r\n").split(b"\t", SITE_COLUMNS)[:SITE_COLUMNS]
        if names:
            columns += [b"FORMAT", to_bytes("\t".join(names))]
        newline = b"\r\n" if self.column_line.endswith(b"\r\n") else b"\n"
        return Header(self._text, b"\t".join(columns) + newline, self.bom)


def check_header_size(size: int, lines: int, subject: str) -> None:
    if size > limits.MAX_HEADER_BYTES or lines > limits.MAX_HEADER_LINES:
        raise LimitError(
            f"{subject} is past the limit of {limits.MAX_HEADER_BYTES // limits.MIB} MiB "
            f"or {limits.MAX_HEADER_LINES:,} lines."
        )


def _length(text: str) -> int | None:
    return int(text) if text.isascii() and text.isdigit() and len(text) <= 18 else None
