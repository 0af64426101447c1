"""A table of results, printed as Markdown or kept as JSON."""

from dataclasses import dataclass, field
from statistics import geometric_mean
from typing import NamedTuple

Cell = str | float | None

MEAN = "geometric mean"
COUNT = ",.0f"
RATIO = ".2f"
SECONDS = ",.2f"
SHARE = ".1%"
MEGABYTE = 1e6


class Column(NamedTuple):
    name: str
    format: str = ""
    target: str = ""


@dataclass
class Table:
    """The first column names the rows. None stands for a peer that is missing or failed."""

    key: str
    title: str
    columns: list[Column]
    note: str = ""
    rows: list[list[Cell]] = field(default_factory=list)

    def add(self, *cells: Cell) -> None:
        assert len(cells) == len(self.columns)
        self.rows.append(list(cells))

    def add_means(self, format: str = RATIO) -> None:
        """A last row, for the columns in that format."""
        means: list[Cell] = [MEAN]
        for column, *cells in list(zip(self.columns, *self.rows, strict=True))[1:]:
            ratios = [cell for cell in cells if isinstance(cell, float)]
            means.append(geometric_mean(ratios) if column.format == format and ratios else "")
        self.rows.append(means)

    def as_json(self) -> dict[str, object]:
        names = [column.name for column in self.columns]
        rows = [dict(zip(names, row, strict=True)) for row in self.rows]
        return {"title": self.title, "note": self.note, "rows": rows}

    def as_markdown(self) -> str:
        lines = [[column.name for column in self.columns]]
        lines += [list(map(_printed, row, self.columns)) for row in self.rows]
        if any(column.target for column in self.columns):
            lines.append(["target", *(column.target for column in self.columns[1:])])
        widths = [max(3, *map(len, cells)) for cells in zip(*lines, strict=True)]
        right = [bool(column.format) for column in self.columns]
        lines.insert(
            1, ["-" * (width - 1) + ":-"[not side] for width, side in zip(widths, right, strict=True)]
        )
        body = "\n".join("| " + " | ".join(map(_padded, line, widths, right)) + " |" for line in lines)
        return "\n\n".join(filter(None, [f"### {self.title}", body, self.note])) + "\n"


def ratio(numerator: float | None, denominator: float | None) -> float | None:
    return numerator / denominator if numerator and denominator else None


def _printed(cell: Cell, column: Column) -> str:
    if cell is None:
        return "n/a"
    return cell.replace("|", "\\|") if isinstance(cell, str) else format(cell, column.format)


def _padded(text: str, width: int, right: bool) -> str:
    return text.rjust(width) if right else text.ljust(width)
