from collections.abc import Callable

from gzdvcf.dvcf.marks import Marks
from gzdvcf.dvcf.setup import Setup
from gzdvcf.dvcf.terms import View
from gzdvcf.vcf.buffer import Buffer
from gzdvcf.vcf.lines import Lines

def render(
    setup: Setup, lines: Lines, marks: Marks, view: View, allocate: Callable[[int], Buffer] = ...
) -> Lines: ...
def restore(
    setup: Setup, lines: Lines, marks: Marks | None, allocate: Callable[[int], Buffer] = ...
) -> Lines: ...
