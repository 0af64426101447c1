"""Where the marks on an axis go."""

from gzdvcf.export.report.axis import Stretch, round_step
from gzdvcf.export.report.markup import spell_bases

LETTER_WIDTH = 7
"""In the units of a drawing, and on the generous side."""
_TICK_ROOM = 75


def ticks(stretch: Stretch, width: float) -> list[tuple[float, str]]:
    """Round positions on a stretch that is drawn so wide: how far along each is, and its label."""
    if stretch.is_pooled or width < _TICK_ROOM:
        return []
    end = stretch.start + stretch.length
    step = round_step(stretch.length * _TICK_ROOM / width)
    while LETTER_WIDTH * len(spell_bases(end, step)) > width * step / stretch.length and step < end:
        step = round_step(step + 1)
    positions = range(-(-stretch.start // step) * step, end, step)
    return [(width * (pos - stretch.start) / stretch.length, spell_bases(pos, step)) for pos in positions]
