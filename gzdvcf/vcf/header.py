"""A VCF header that keeps its exact bytes, and parses each part when it is first asked for."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from gzdvcf import limits
from gzdvcf.errors import LimitError
from gzdvcf.vcf.meta_line import MetaLine
from gzdvcf.vcf.names import to_bytes, to_text

BOM = b"\xef\xbb\xbf"
SITE_COLUMNS = 8
FIRST_SAMPLE_COLUMN = 9


class Header:
    """It never changes: edits give a new header. `bytes(Header.parse(text))` is always `text`."""

    def __init__(self, lines: Iterable[MetaLine], column_line: bytes, bom: bytes = b"") -> None:
        self.lines = tuple(lines)
        self.column_line = column_line
        """The `#CHROM` line, with its line end if the file has one."""
        self.bom = bom
        self._contig_lengths: dict[str, Mapping[str, int | None]] = {}

    @classmethod
    def parse(cls, text: bytes) -> "Header":
        """The last line of `text` is taken as the `#CHROM` line."""
        bom = BOM if text.startswith(BOM) else b""
        last_start = max(text.rfind(b"\n", 0, -1) + 1, len(bom))
        check_header_size(len(text), text.count(b"\n"), "the header")
        if text.count(b"\t", last_start) - SITE_COLUMNS > limits.MAX_SAMPLES:
            raise LimitError(f"the header names more than the limit of {limits.MAX_SAMPLES:,} samples.")
        meta = text[len(bom) : last_start].split(b"\n")[:-1]
        return cls([MetaLine(line + b"\n") for line in meta], text[last_start:], bom)

    def __bytes__(self) -> bytes:
        return b"".join([self.bom, *(line.raw for line in self.lines), self.column_line])

    def __reduce__(self) -> tuple[object, tuple[bytes]]:
        return Header.parse, (bytes(self),)

    @property
    def newline(self) -> bytes:
        """The line end for new lines: that of the first line."""
        first = self.lines[0].raw if self.lines else self.column_line
        return b"\r\n" if first.endswith(b"\r\n") else b"\n"

    @cached_property
    def samples(self) -> Sequence[str]:
        """In column order, duplicates included. Trailing tabs name no sample."""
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
        return next((line for line in self.lines if line.key == key), None)

    def declarations(self, key: str) -> dict[str, MetaLine]:
        """The `##key=<ID=...>` lines by ID, in order. Of a repeated ID the first counts, as in htslib."""
        declared: dict[str, MetaLine] = {}
        for line in self.lines:
            if line.key == key and (name := line.id):
                declared.setdefault(name, line)
        return declared

    def contig_lengths(self, key: str) -> Mapping[str, int | None]:
        """The contigs of the `##key` lines, in order. A length that is absent or no number is None."""
        if key not in self._contig_lengths:
            lines = self.declarations(key).items()
            self._contig_lengths[key] = {
                name: _length(line.attributes.get("length", "")) for name, line in lines
            }
        return self._contig_lengths[key]

    def with_lines(self, lines: Iterable[MetaLine]) -> "Header":
        return Header(lines, self.column_line, self.bom)

    def with_samples(self, names: Sequence[str]) -> "Header":
        """With no names, the FORMAT column goes too."""
        columns = self.column_line.rstrip(b"\r\n").split(b"\t", SITE_COLUMNS)[:SITE_COLUMNS]
        if names:
            columns += [b"FORMAT", to_bytes("\t".join(names))]
        newline = b"\r\n" if self.column_line.endswith(b"\r\n") else b"\n"
        return Header(self.lines, b"\t".join(columns) + newline, self.bom)


def check_header_size(size: int, lines: int, subject: str) -> None:
    if size > limits.MAX_HEADER_BYTES or lines > limits.MAX_HEADER_LINES:
        raise LimitError(
            f"{subject} is past the limit of {limits.MAX_HEADER_BYTES // limits.MIB} MiB "
            f"or {limits.MAX_HEADER_LINES:,} lines."
        )


def _length(text: str) -> int | None:
    return int(text) if text.isascii() and text.isdigit() and len(text) <= 18 else None
