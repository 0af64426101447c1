"""Warns of data lines that are not sound records. They are stored all the same."""

from gzdvcf.container import schema
from gzdvcf.container.schema import Prologue
from gzdvcf.engine.writing.block_encoder import MOST_NAMED_LINES, EncodedBlock
from gzdvcf.errors import warn
from gzdvcf.vcf.header import FIRST_SAMPLE_COLUMN, SITE_COLUMNS
from gzdvcf.vcf.input.diagnosis import fault_of_columns
from gzdvcf.vcf.loci import MAX_DIGITS


class OddLines:
    def __init__(self, name: str, prologue: Prologue) -> None:
        self._name = name
        self._prologue = prologue
        self._count = 0
        self._quoted: int | None = None
        self._examples: list[tuple[int, bytes]] = []

    def note(self, block: EncodedBlock, first_ordinal: int) -> None:
        if block.description.origin != schema.RESTORED:
            self._count += block.odd_lines
            self._examples += [(first_ordinal + row, start) for row, start in block.odd_examples]
            del self._examples[MOST_NAMED_LINES:]
            if self._quoted is None and block.quoted_row is not None:
                self._quoted = first_ordinal + block.quoted_row

    def warn(self) -> None:
        if self._quoted is not None:
            warn(
                f"{self._name}: line {self._prologue.line_number(self._quoted)} has cells in quotes, as a "
                "spreadsheet saves them, and their values will be misread. Export it without quotes"
            )
        for ordinal, start in self._examples:
            number = self._prologue.line_number(ordinal)
            warn(f"{self._name}: line {number} is malformed, and is stored as text: {self._fault(start)}")
        if more := self._count - len(self._examples):
            warn(f"{self._name}: {more:,} more lines are malformed, and are stored as text")

    def _fault(self, start: bytes) -> str:
        cells = start.split(b"\t", SITE_COLUMNS)
        if start.startswith(b"#"):
            return "it starts with #, as when whole files are joined with their headers"
        if fault := fault_of_columns(start):
            return fault
        if len(cells) >= SITE_COLUMNS and not (cells[0] and cells[1].isdigit()):
            return "it has no CHROM, or its POS is not a whole number"
        if len(cells) >= SITE_COLUMNS and len(cells[1]) > MAX_DIGITS:
            return f"its POS has over {MAX_DIGITS} digits"
        samples = self._prologue.samples
        return f"it should have {FIRST_SAMPLE_COLUMN + samples if samples else SITE_COLUMNS} columns"
