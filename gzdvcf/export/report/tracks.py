"""Records, switches and rejections along each Primary contig."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from gzdvcf.export.report.axis import Axis, Stretch
from gzdvcf.export.report.bin_counts import REJECTED, SWITCHED
from gzdvcf.export.report.markup import clipped, drawing, short, spell_bases, spell_share, tag
from gzdvcf.export.report.rulers import ticks

_WIDTH, _LEFT, _SPAN = 960, 210, 670
_TITLE, _GAP, _RULER = 18, 5, 22
_TALL_STRIP, _LOW_STRIP, _MOST_TALL_TRACKS = 48, 22, 3
_WIDEST_BIN = 8


def track_section(axis: Axis, along: NDArray[np.int64], is_dual: bool) -> Element:
    """A drawing for each stretch of the axis, under a title and a note."""
    title = "Switches and rejections along each Primary contig" if is_dual else "Records along each contig"
    note = (
        "Each contig is drawn from its first record to its last. "
        "Bars count the records in a bin, and each strip is scaled to its own peak."
    )
    height = _TALL_STRIP if len(along) <= _MOST_TALL_TRACKS else _LOW_STRIP
    tracks = (_track(*track, is_dual, height) for track in zip(axis.stretches, along, strict=True))
    return tag("section", tag("h2", title), tag("p.note", note), *tracks)


def _track(stretch: Stretch, counts: NDArray[np.int64], is_dual: bool, height: int) -> Element:
    """The drawing of one stretch: strips of records, switches and rejections, over a ruler."""
    strips = {"records": counts.sum(axis=0)}
    if is_dual:
        strips |= {"switched": counts[SWITCHED], "rejected": counts[REJECTED]}
    name = clipped(stretch.name) + (", end to end" if stretch.is_pooled else "")
    bins = f"bins of {spell_bases(stretch.bin_width, stretch.bin_width)}"
    shapes = [tag("text.name", name, y=_TITLE - 4), tag("text.end", bins, x=_WIDTH, y=_TITLE - 4)]
    floor, span = _TITLE - _GAP, min(_SPAN, _WIDEST_BIN * stretch.bins)
    for label, strip in strips.items():
        floor += _GAP + height
        shapes += _strip(label, strip[: stretch.bins].tolist(), int(counts.sum()), floor, span, height)
    marks = ticks(stretch, span)
    if not marks and not stretch.is_pooled:
        marks = [(0, spell_bases(stretch.start, 1))]
    for x, label in marks:
        shapes.append(tag("path.rule", d=f"M{short(_LEFT + x)} {floor}v4"))
        shapes.append(tag("text.middle", label, x=_LEFT + x, y=floor + 16))
    return drawing(_WIDTH, floor + _RULER, f"Records along {name}", shapes)


def _strip(
    label: str, counts: list[int], records: int, floor: int, span: int, height: int
) -> Iterator[Element]:
    """One histogram that stands on `floor`, with its label, total and peak."""
    total, peak, line = sum(counts), max(counts), floor - 4
    yield tag("text", label.capitalize(), x=12, y=line)
    yield tag("text.end", f"{total:,}", x=_LEFT - 66, y=line)
    if label != "records":
        yield tag("text.end", spell_share(total, records), x=_LEFT - 14, y=line)
    yield tag("path.rule", d=f"M{_LEFT} {floor}h{span}")
    if peak:
        # A single record must still show beside a high peak.
        tops = (max(height * count / peak, 1.2) if count else 0 for count in counts)
        outline = "".join(f"V{top:.1f}h1" for top in tops)
        scale = f"translate({_LEFT} {floor}) scale({span / len(counts):.5f} -1)"
        yield tag(f"path.{label}", d=f"M0 0{outline}V0z", transform=scale)
        yield tag("text.end", f"peak {peak:,}", x=_WIDTH, y=line)
