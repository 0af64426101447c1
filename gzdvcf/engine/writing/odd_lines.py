"""Warns of data lines that are not sound records. They are stored all the same."""

from gzdvcf.container import schema
from gzdvcf.container.schema import Prologue
from gzdvcf.engine.writing.block_encoder import MOST_NAMED_LINES, EncodedBlock
from gzdvcf.errors import warn
from gzdvcf.vcf.input.diagnosis import fault_of_line


class OddLines:
    """Counts such lines, and keeps the first few to name."""

    def __init__(self, name: str, prologue: Prologue, is_kept: bool) -> None:
        self._name, self._is_kept = name, is_kept
        self._prologue = prologue
        self._count = 0
        self._quoted: int | None = None
        self._examples: list[tuple[int, bytes]] = []

    def note(self, block: EncodedBlock, first_line: int) -> None:
        if block.description.origin != schema.RESTORED:
            self._count += block.odd_lines
            self._examples += [(first_line + row, start) for row, start in block.odd_examples]
            del self._examples[MOST_NAMED_LINES:]
            if self._quoted is None and block.quoted_row is not None:
                self._quoted = first_line + block.quoted_row

    def warn(self) -> None:
        if self._quoted is not None:
            warn(
                f"{self._name}: line {self._prologue.line_number(self._quoted)} has cells in quotes, as a "
                "spreadsheet saves them, and their values will be misread. Export it without quotes"
            )
        stored = ", and {} stored as text" if self._is_kept else ""
        for ordinal, start in self._examples:
            number = self._prologue.line_number(ordinal)
            fault = fault_of_line(start, self._prologue.samples)
            warn(f"{self._name}: line {number} is malformed{stored.format('is')}: {fault}")
        if more := self._count - len(self._examples):
            warn(f"{self._name}: {more:,} more lines are malformed{stored.format('are')}")
