from collections.abc import Sequence

from gzdvcf.buffers.lines import Lines
from gzdvcf.dvcf.lift_settings import LiftSettings
from gzdvcf.dvcf.marked_block import MarkedBlock

def read_rendition(
    settings: LiftSettings,
    lines: Lines,
    held: bool = False,
    samples: Sequence[str] | None = None,
    given: Lines | None = None,
) -> MarkedBlock: ...
