from collections.abc import Callable

from gzdvcf.buffers.lines import Lines
from gzdvcf.dvcf.lift_settings import LiftSettings
from gzdvcf.dvcf.marked_block import MarkedBlock
from gzdvcf.lifting.preparing.preparer import Prepared
from gzdvcf.lifting.route import Route

def lift_block(
    settings: LiftSettings,
    lines: Lines,
    find_route: Callable[[str], Route | str],
    context: Lines | None = None,
    prepared: Prepared | None = None,
) -> MarkedBlock: ...
