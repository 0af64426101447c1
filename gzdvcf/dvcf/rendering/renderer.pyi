from collections.abc import Callable

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.dvcf.constants import View
from gzdvcf.dvcf.lift_settings import LiftSettings
from gzdvcf.dvcf.marks import Marks

def render(
    settings: LiftSettings, lines: Lines, marks: Marks, view: View, allocate: Callable[[int], Buffer] = ...
) -> Lines: ...
def restore(
    settings: LiftSettings, lines: Lines, marks: Marks | None, allocate: Callable[[int], Buffer] = ...
) -> Lines: ...
def added_values(
    settings: LiftSettings, sites: Lines, marks: Marks, view: View, tag: str
) -> tuple[Lines, Buffer]: ...
