from collections.abc import Sequence

from gzdvcf.dvcf.intake import Intake
from gzdvcf.dvcf.setup import Setup
from gzdvcf.vcf.lines import Lines

def intake_rendition(
    setup: Setup, lines: Lines, held: bool = False, samples: Sequence[str] | None = None
) -> Intake: ...
