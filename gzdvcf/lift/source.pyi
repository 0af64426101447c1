from collections.abc import Callable

from gzdvcf.dvcf.intake import Intake
from gzdvcf.dvcf.setup import Setup
from gzdvcf.lift.route import Route
from gzdvcf.vcf.lines import Lines

def intake_source(setup: Setup, lines: Lines, find_route: Callable[[str], Route | str]) -> Intake: ...
