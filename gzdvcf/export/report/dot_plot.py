"""Each dual record's Primary position against its Luft position."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from gzdvcf.export.report.axis import Axis
from gzdvcf.export.report.bin_counts import PLOT_CELLS
from gzdvcf.export.report.markup import clipped, drawing, short, tag
from gzdvcf.export.report.rulers import LETTER_WIDTH, ticks

_SIDE, _LEFT, _TOP, _RIGHT, _BELOW = 480, 62, 26, 18, 60
_MOST_MARKS = 12_000
_LINE = 15
# A ring stands for several cells, so that a row of them does not run together into a line.
_RING_CELLS = 6
_DOT, _RING = "m-1.2-1.2h2.4v2.4h-2.4z", "m-3.2 0a3.2 3.2 0 1 0 0-.01z"


def dot_plot(primary: Axis, luft: Axis, plot: NDArray[np.int64]) -> Element:
    """The drawing of a `Tally.plot`, with a ruler for each axis and a key to the strands."""
    floor = _TOP + _SIDE
    same, reverse = plot
    shapes = [
        tag("g", *_ruler(primary, "Primary", 1), transform=f"translate({_LEFT} {floor})"),
        tag("g", *_ruler(luft, "Luft", -1), transform=f"translate({_LEFT} {floor}) rotate(-90)"),
        tag("rect.rule", x=_LEFT, y=_TOP, width=_SIDE, height=_SIDE),
        tag("path.reverse", d=_marks(reverse, _RING_CELLS, _RING)),
        tag("path.same", d=_marks(same, 1, _DOT)),
        tag("path.same", d=f"M{_LEFT + 4} 11{_DOT}"),
        tag("text", "same strand", x=_LEFT + 12, y=15),
        tag("path.reverse", d=f"M{_LEFT + 114} 11{_RING}"),
        tag("text", "reverse strand", x=_LEFT + 122, y=15),
    ]
    return drawing(_LEFT + _SIDE + _RIGHT, floor + _BELOW, "Primary against Luft position", shapes)


def _marks(counts: NDArray[np.int64], group: int, shape: str) -> str:
    """A mark amid the records of each square of `group` cells a side. Scatter gets larger squares."""
    cells = np.argwhere(counts)
    while True:
        squares, square_of = np.unique(cells // group @ [PLOT_CELLS, 1], return_inverse=True)
        if len(squares) <= _MOST_MARKS:
            break
        group += 1
    sizes = np.bincount(square_of)
    xs, ys = ((np.bincount(square_of, along) / sizes + 0.5) * _SIDE / PLOT_CELLS for along in cells.T)
    return "".join(f"M{_LEFT + x:.1f} {_TOP + _SIDE - y:.1f}{shape}" for x, y in zip(xs, ys, strict=True))


def _ruler(axis: Axis, title: str, outward: int) -> Iterator[Element]:
    """An axis's ticks, contig names and title, drawn along x. `outward` is the sign of the labels' y."""

    def label(style: str, text: str, x: float, row: int) -> Element:
        return tag(f"text.middle{style}", text, x=x, y=outward * (_LINE * row - 2) + 4)

    # Names go in the outer row. A short contig has no positions, so its name may use the inner one.
    free_from = {1: -float(_LEFT), 2: -float(_LEFT)}
    for stretch, start in zip(axis.stretches, axis.starts, strict=True):
        left, width = _SIDE * start / axis.length, _SIDE * stretch.length / axis.length
        if start:
            yield tag("path.grid", d=f"M{short(left)} 0v{-outward * _SIDE}")
        marks = ticks(stretch, width)
        for x, text in marks:
            yield tag("path.rule", d=f"M{short(left + x)} 0v{outward * 4}")
            if left + x - (half := LETTER_WIDTH * len(text) / 2) >= free_from[1]:
                yield label("", text, left + x, 1)
                free_from[1] = left + x + half
        name = clipped(stretch.name, max(int(width / LETTER_WIDTH), 8))
        if len(axis.stretches) > 8:
            name = name.removeprefix("chr") or name
        middle, half = left + width / 2, LETTER_WIDTH * len(name) / 2 + 1
        rows = [row for row in (2, 1) if middle - half >= free_from[row] and middle + half <= _SIDE + _RIGHT]
        if rows:
            yield label(".contig", name, middle, rows[0])
            free_from[rows[0]] = middle + half
    yield tag("text.middle.name", f"{title} position", x=_SIDE / 2, y=outward * 48 + 4)
