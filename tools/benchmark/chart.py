"""Size against speed for each format, as SVG, from the JSON of a run.

python -m tools.benchmark.chart RESULTS.json CHART.svg
"""

import argparse
import json
import math
from collections.abc import Iterator, Mapping
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

from tools.benchmark.bench import LEVELS
from tools.benchmark.table import MEAN

_PANELS = {"compress_rate": "Compress", "cat_rate": "Print"}
NEEDED_TABLES = ("size", *_PANELS)

_PANEL_WIDTH, _HEIGHT = 440, 380
_LEFT, _RIGHT, _TOP, _BOTTOM = 62, 24, 44, 56
_OURS, _PEER, _GRID = "#0b5cad", "#555555", "#e3e3e3"
_HALO = 'stroke="white" stroke-width="3" paint-order="stroke"'
_LETTER_WIDTH, _LINE_HEIGHT = 6.6, 13


class _Point(NamedTuple):
    name: str
    x: float
    y: float


def draw(tables: Mapping[str, Any]) -> str:
    sizes = _means(tables["size"])
    width = _PANEL_WIDTH * len(_PANELS)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {_HEIGHT}" width="{width}" '
        'font-family="sans-serif" font-size="12" role="img">',
        "<title>Size against speed for gzdvcf's three levels and for its peers</title>",
        f'<rect width="{width}" height="{_HEIGHT}" fill="white"/>',
    ]
    for number, (key, title) in enumerate(_PANELS.items()):
        parts.append(f'<g transform="translate({number * _PANEL_WIDTH})">')
        parts += [*_panel(title, _means(tables[key]), sizes), "</g>"]
    return "\n".join([*parts, "</svg>\n"])


def _means(table: Mapping[str, Any]) -> dict[str, float]:
    row = next(row for row in table["rows"] if row["file"] == MEAN)
    return {name: value for name, value in row.items() if isinstance(value, float)}


def _panel(title: str, rates: Mapping[str, float], sizes: Mapping[str, float]) -> Iterator[str]:
    lowest, highest = math.log10(min(rates.values()) / 1.6), math.log10(max(rates.values()) * 1.6)
    top = math.ceil(max(sizes.values()) * 2.1) / 2
    right, bottom = _PANEL_WIDTH - _RIGHT, _HEIGHT - _BOTTOM

    def x_of(rate: float) -> float:
        return round(_LEFT + (right - _LEFT) * (math.log10(rate) - lowest) / (highest - lowest), 1)

    def y_of(size: float) -> float:
        return round(bottom - (bottom - _TOP) * size / top, 1)

    yield _text(_LEFT, _TOP - 18, title, 'font-size="15" font-weight="bold"')
    for rate in (step * 10**power for power in range(6) for step in (1, 3)):
        if lowest <= math.log10(rate) <= highest:
            yield f'<path d="M{x_of(rate)} {_TOP}V{bottom}" stroke="{_GRID}"/>'
            yield _text(x_of(rate), bottom + 16, f"{rate:,}", 'text-anchor="middle"')
    for size in (half / 2 for half in range(0, int(2 * top) + 1, math.ceil(top / 4))):
        yield f'<path d="M{_LEFT} {y_of(size)}H{right}" stroke="{_PEER if size in (0, 1) else _GRID}"/>'
        yield _text(_LEFT - 6, y_of(size) + 4, f"{size:.1f}", 'text-anchor="end"')
    yield _text((_LEFT + right) / 2, bottom + 38, "MB of text a second (log scale)", 'text-anchor="middle"')
    upright = 'text-anchor="middle" transform="rotate(-90)"'
    yield _text(-(_TOP + bottom) / 2, 22, "Size, relative to the best peer on each file", upright)
    yield from _points(
        [_Point(name, x_of(rates[name]), y_of(sizes[name])) for name in rates if name in sizes]
    )


def _points(points: list[_Point]) -> Iterator[str]:
    """Shape and label tell ours from the peers, so colour is not needed."""
    path = " ".join(f"{point.x},{point.y}" for point in points if point.name in LEVELS)
    yield f'<polyline points="{path}" fill="none" stroke="{_OURS}" stroke-opacity="0.4"/>'
    taken = [(point.x, point.y + 4, 10.0) for point in points]
    for name, x, y in points:
        is_ours = name in LEVELS
        if is_ours:
            yield f'<circle cx="{x}" cy="{y}" r="5" fill="{_OURS}"/>'
        else:
            yield f'<rect x="{x - 4}" y="{y - 4}" width="8" height="8" fill="white" stroke="{_PEER}"/>'
        label = f"gzdvcf {name}".removesuffix(" default") if is_ours else name
        taken.append(_free_place(x, y, len(label) * _LETTER_WIDTH, taken))
        style = f'fill="{_OURS}" font-weight="bold"' if is_ours else f'fill="{_PEER}"'
        yield _text(*taken[-1][:2], label, f'text-anchor="middle" {_HALO} {style}')


def _free_place(
    x: float, y: float, width: float, taken: list[tuple[float, float, float]]
) -> tuple[float, float, float]:
    """The middle, the baseline and the width of a label beside a point."""
    aside = width / 2 + 12
    places = [(x, y + 19), (x, y - 10), (x + aside, y + 4), (x - aside, y + 4), (x, y + 33), (x, y - 24)]
    places = [(min(max(x, _LEFT + width / 2), _PANEL_WIDTH - width / 2 - 4), y) for x, y in places]
    for x, y in places:
        if all(
            abs(x - at) > (width + wide) / 2 or abs(y - level) >= _LINE_HEIGHT for at, level, wide in taken
        ):
            return x, y, width
    return *places[0], width


def _text(x: float, y: float, text: str, attributes: str) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {attributes}>{escape(text)}</text>'


def main() -> None:
    parser = argparse.ArgumentParser(description="Draw the chart again from a run's JSON.")
    parser.add_argument("results", type=Path)
    parser.add_argument("chart", type=Path)
    options = parser.parse_args()
    options.chart.write_text(draw(json.loads(options.results.read_text())["tables"]))


if __name__ == "__main__":
    main()
