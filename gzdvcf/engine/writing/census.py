"""What the census learns from the Luft rendition, which is not stored."""

from gzdvcf.columns.census import Census
from gzdvcf.dvcf.marks import Marks
from gzdvcf.dvcf.render import render
from gzdvcf.dvcf.setup import Setup
from gzdvcf.dvcf.terms import View
from gzdvcf.engine.rows import rows_where
from gzdvcf.vcf.lines import Lines


def add_grown_records(census: Census, setup: Setup, lines: Lines, marks: Marks) -> None:
    """Only a record that gains an allele has more values in Luft. All else follows from the rules."""
    rows = rows_where(marks.gains_allele(), 1)
    if rows:
        luft = render(setup, lines.take(rows), marks.take(rows), View("luft", single_coord=True))
        census.add_lines(luft, len(setup.header.samples))
