from collections.abc import Callable, Iterator
from typing import Final, final

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.dvcf.lift_settings import LiftSettings
from gzdvcf.lifting.preparing.portion import Portion, Territory
from gzdvcf.lifting.route import Route

@final
class Prepared:
    lines: Final[Lines]
    sites: Final[Buffer]
    replaced: Final[Lines]
    roles: Final[bytes]
    source: Final[Lines]
    source_bytes: Final[int]
    territories: Final[dict[bytes, Territory]]
    is_filled: Final[bool]
    filled: Final[int]
    joined: Final[int]
    reference_rows: Final[int]

def prepare(
    settings: LiftSettings,
    portion: Portion,
    find_route: Callable[[str], Route | str],
    fill: str | None,
    block_bytes: int,
) -> Iterator[Prepared]: ...
