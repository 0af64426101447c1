"""One record, parsed as far as it is looked at."""

from contextlib import suppress
from functools import cached_property

from gzdvcf.vcf.header import FIRST_SAMPLE_COLUMN

_ID, _REF, _ALT, _QUAL, _FILTER, _INFO, _FORMAT = range(2, FIRST_SAMPLE_COLUMN)


class Record:
    """One record of a selection. `str(record)` is its line, without the line end.

    INFO and FORMAT values are text, spelled as in the file.
    """

    chrom: str
    pos: int
    end: int
    """The last base that it covers, by REF, END, SVLEN or FORMAT/LEN."""

    def __init__(self, line: str, chrom: str, pos: int, end: int) -> None:
        self._line = line
        self.chrom, self.pos, self.end = chrom, pos, end

    def __str__(self) -> str:
        return self._line

    def __repr__(self) -> str:
        return f"<Record {self.chrom}:{self.pos} {self.ref}>{self._cells[_ALT]}>"

    @cached_property
    def _cells(self) -> list[str]:
        return self._line.split("\t", FIRST_SAMPLE_COLUMN)

    def _items(self, column: int, separator: str) -> tuple[str, ...]:
        cell = self._cells[column] if column < len(self._cells) else "."
        return () if cell in (".", "") else tuple(cell.split(separator))

    @property
    def id(self) -> str | None:
        """ID, or None if it is missing."""
        return None if self._cells[_ID] == "." else self._cells[_ID]

    @property
    def ref(self) -> str:
        """The bases of REF."""
        return self._cells[_REF]

    @property
    def alts(self) -> tuple[str, ...]:
        """The alleles of ALT, of which there may be none."""
        return self._items(_ALT, ",")

    @property
    def qual(self) -> float | None:
        """QUAL, or None if it is missing or not a number."""
        with suppress(ValueError):
            return float(self._cells[_QUAL])
        return None

    @property
    def filters(self) -> tuple[str, ...]:
        """The names in FILTER, PASS included. There are none for a dot."""
        return self._items(_FILTER, ";")

    @cached_property
    def info(self) -> dict[str, str | bool]:
        """The values of INFO by key. A flag's is True, and of a repeated key the first counts."""
        info: dict[str, str | bool] = {}
        for key, equals, value in (item.partition("=") for item in self._items(_INFO, ";") if item):
            info.setdefault(key, value if equals else True)
        return info

    @cached_property
    def calls(self) -> tuple[dict[str, str], ...]:
        """For each selected sample, its values by FORMAT key. Trailing fields that it omits are absent."""
        keys = self._items(_FORMAT, ":")
        text = "".join(self._cells[FIRST_SAMPLE_COLUMN:]).rstrip("\t")
        return tuple(dict(zip(keys, cell.split(":"), strict=False)) for cell in text.split("\t") if text)
