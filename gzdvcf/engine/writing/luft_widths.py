"""What the census learns from the Luft rendition, which is not stored."""

from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.row_indices import rows_where
from gzdvcf.columns.typed.field_widths import FieldWidths
from gzdvcf.dvcf.constants import View
from gzdvcf.dvcf.lift_settings import LiftSettings
from gzdvcf.dvcf.marks import Marks
from gzdvcf.dvcf.rendering.renderer import render


def add_grown_records(field_widths: FieldWidths, settings: LiftSettings, lines: Lines, marks: Marks) -> None:
    """Only a record that gains an allele has more values in Luft. All else follows from the rules."""
    rows = rows_where(marks.gains_allele(), 1)
    if rows:
        luft = render(settings, lines.take(rows), marks.take(rows), View("luft", single_coord=True))
        field_widths.add_lines(luft, len(settings.header.samples))
