from enum import IntEnum

class System(IntEnum):
    PRIMARY = 0
    LUFT = 1

MAIN: int
PRIMARY_ONLY: int
LUFT_ONLY: int
MALFORMED: int
BLANK: int
STRAYS: int
KEPT: int
MADE: int
REPLACED: int

def other_system(system: System) -> System: ...
def only_in(system: System) -> int: ...
