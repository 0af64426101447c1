"""Reading a header whose comment lines may hold half of the file's records."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from gzdvcf.buffers.utf8 import BOM
from gzdvcf.errors import InputError, LimitError
from gzdvcf.files.chunk_store import ChunkStore
from gzdvcf.files.line_reader import LineReader
from gzdvcf.vcf.header import SITE_COLUMNS, Header, check_header_size
from gzdvcf.vcf.input.diagnosis import fault_of_columns

_READ_BYTES = 1 << 16
_META_LINE = rb"(?:#(?!CHROM\b)[^\n]*+|[ \t\r]*+)\n"


class HeldRun(NamedTuple):
    """Consecutive header-held lines."""

    before: int
    """The index in `Header.lines` of the line that followed them; `len(lines)` for the `#CHROM` line."""
    lines: int


class HeaderReader:
    """Reads through the `#CHROM` line, and sets aside the lines that start with one of `held_prefixes`."""

    def __init__(
        self, name: str, reader: LineReader, held_prefixes: Sequence[bytes], held: ChunkStore
    ) -> None:
        self._name = name
        self._kept = bytearray()
        self._kept_lines = 0
        self.held_runs: list[HeldRun] = []
        self._held = held
        self.size = 0
        self.lines = 0
        """Like `size`, this counts all that was read: held lines and the `#CHROM` line too."""
        self.header = self._read(reader, held_prefixes)

    def _read(self, reader: LineReader, held_prefixes: Sequence[bytes]) -> Header:
        """Sort lines into kept and held ones up to `#CHROM`, and give the rest back to the reader."""
        held = b"|".join(map(re.escape, held_prefixes)) or b"(?!)"
        run = re.compile(rb"(?P<held>(?:(?:%b)[^\n]*+\n)++)|(?:(?!%b)%b)++" % (held, held, _META_LINE))
        while text := bytes(reader.read_lines(_READ_BYTES)):
            at = len(BOM) if not self.size and text.startswith(BOM) else 0
            self._keep(text[:at])
            while found := run.match(text, at):
                (self._hold if found.lastgroup else self._keep)(found[0])
                at = found.end()
            if at < len(text):
                end = text.find(b"\n", at) + 1 or len(text)
                self._check_column_line(text[at:end])
                self._keep(text[at:end])
                reader.unread(text[end:])
                return self._parse()
        raise self._cut_short()

    def _keep(self, text: bytes) -> None:
        self._kept += text
        self._kept_lines += self._count(text)
        check_header_size(len(self._kept), self._kept_lines, f"{self._name}: the header")

    def _hold(self, text: bytes) -> None:
        """Set header-held lines aside, prefixes included, and note where they stood."""
        lines = self._count(text)
        if self.held_runs and self.held_runs[-1].before == self._kept_lines:
            lines += self.held_runs.pop().lines
        self.held_runs.append(HeldRun(self._kept_lines, lines))
        self._held.add(text)

    def _count(self, text: bytes) -> int:
        lines = text.count(b"\n")
        self.size += len(text)
        self.lines += lines
        return lines

    def _check_column_line(self, line: bytes) -> None:
        """Raise, with the likely cause, unless this is a `#CHROM` line of eight columns or more."""
        is_column_line = line.startswith(b"#CHROM")
        if is_column_line and line.count(b"\t") >= SITE_COLUMNS - 1:
            return
        if not line.endswith(b"\n") and line.startswith(b"#"):
            raise self._cut_short()
        if is_column_line or line.startswith(b'"#'):
            fault = fault_of_columns(line) or "the #CHROM line must name eight columns, from CHROM to INFO"
        else:
            fault = (
                "the header has had no #CHROM line, but this line does not start with #, so this is not VCF"
            )
        raise InputError(f"{self._name}: line {self.lines + 1:,}: {fault}.")

    def _parse(self) -> Header:
        try:
            return Header.parse(bytes(self._kept))
        except LimitError as error:
            raise LimitError(f"{self._name}: {error}") from None

    def _cut_short(self) -> InputError:
        return InputError(f"{self._name}: the file ends with no #CHROM line, so it is truncated or not VCF.")
