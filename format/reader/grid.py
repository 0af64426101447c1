"""Grids of streams, and the operands by which a stream refers to those before it."""

from typing import NamedTuple

from format.reader.arithmetic import MASK
from format.reader.cursor import require

LANE, ROW, ABOVE, LEFT, FIRST_STREAM = range(5)


class Cell(NamedTuple):
    row: int
    lane: int


class Stream(NamedTuple):
    support: list[Cell]
    values: list[int]


def one_lane(rows: int) -> list[Cell]:
    return [Cell(row, 0) for row in range(rows)]


class History:
    """What a stream has had so far, for its own operands."""

    def __init__(self) -> None:
        self.left = 0
        self.lanes: dict[int, int] = {}

    def get(self, operand: int, cell: Cell) -> int:
        return self.left if operand == LEFT else self.lanes.get(cell.lane, 0)

    def add(self, cell: Cell, value: int) -> None:
        self.left = self.lanes[cell.lane] = value


def viewed(stream: Stream, view: int) -> dict[Cell, int]:
    values = stream.values
    if view & 1:
        history, values = History(), []
        for cell, value in zip(*stream, strict=True):
            values.append(value - history.get(ABOVE, cell) & MASK)
            history.add(cell, value)
    if view & 2:
        values = [*values, 0][1:]
    return dict(zip(stream.support, values, strict=True))


class Grid:
    def __init__(self, site: "Grid | None" = None) -> None:
        """With `site`, this grid continues that one."""
        self.site = site
        self.streams: list[Stream] = list(site.streams) if site else []
        self.site_streams = len(self.streams)

    def add(self, support: list[Cell], values: list[int]) -> list[int]:
        self.streams.append(Stream(support, values))
        return values

    def operand(self, operand: int, support: list[Cell]) -> list[int]:
        """Its value at each cell, for the stream that comes next."""
        if operand == LANE:
            return [cell.lane for cell in support]
        if operand == ROW:
            return [cell.row for cell in support]
        back, view = divmod(operand - FIRST_STREAM, 4)
        require(0 <= back < len(self.streams), "an operand names no earlier stream")
        number = len(self.streams) - 1 - back
        values = viewed(self.streams[number], view)
        return [values.get(Cell(row, 0 if number < self.site_streams else lane), 0) for row, lane in support]
