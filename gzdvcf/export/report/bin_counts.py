"""The second pass over the site columns: counts in bins whose number does not depend on the records."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gzdvcf.container.schema import DUAL_KINDS
from gzdvcf.dvcf.statuses import DUAL_STATUSES
from gzdvcf.engine.queries.query_runner import QueryRunner
from gzdvcf.engine.queries.selected_part import SelectedPart
from gzdvcf.export.report.axis import MOST_BINS, Axis
from gzdvcf.vcf.loci import scan_loci
from gzdvcf.vcf.loci_arrays import loci_as_arrays

KEPT, SWITCHED, REJECTED = OUTCOMES = range(3)
PLOT_CELLS = 400

_OUTCOME_OF_STATUS = [KEPT if status.startswith("OkRefSame") else SWITCHED for status in DUAL_STATUSES]


class Tally(NamedTuple):
    """The counts behind the report's tracks and its dot plot."""

    along: NDArray[np.int64]
    """Records by Primary stretch, outcome and bin. All those of a plain archive count as KEPT."""
    plot: NDArray[np.int64]
    """Dual records by strand (same, reverse), Primary cell and Luft cell."""


class _Counts(NamedTuple):
    """The cells of a flattened array that a part adds to. They are few, so this travels better."""

    cells: NDArray[np.intp]
    records: NDArray[np.intp]


def tally(runner: QueryRunner, primary: Axis, luft: Axis) -> Tally:
    """Count all the records by their places on the two axes."""
    whole = Tally(*(np.zeros(shape, np.int64) for shape in _shapes(primary)))
    for found in runner.map_parts(partial(_tally_part, primary, luft)):
        for table, counts in zip(whole, found, strict=False):
            table.reshape(-1)[counts.cells] += counts.records
    return whole


def _shapes(primary: Axis) -> list[tuple[int, int, int]]:
    # A stretch starts at a round position, which can take one more bin.
    return [(len(primary.stretches), len(OUTCOMES), MOST_BINS + 1), (2, PLOT_CELLS, PLOT_CELLS)]


def _tally_part(primary: Axis, luft: Axis, part: SelectedPart) -> list[_Counts]:
    """What one part adds to each table of a `Tally`."""
    sites = part.stored_sites(())
    loci = scan_loci(sites)
    rows = loci_as_arrays(loci)[0] >= 0
    placed = primary.place(loci, rows)
    outcomes = np.full(len(placed.offset), REJECTED if part.decoding.is_dual else KEPT)
    plotted: list[tuple[NDArray[Any], ...]] = []
    if part.decoding.is_dual and part.kind in DUAL_KINDS:
        _, statuses, reversals = part.marks.outcomes()
        outcomes = np.take(_OUTCOME_OF_STATUS, np.asarray(statuses)[rows], mode="clip")
        landed = luft.place(part.marks.other_loci(sites, loci), rows)
        strands = np.asarray(reversals)[rows]
        plotted = [(strands, primary.cells(placed, PLOT_CELLS), luft.cells(landed, PLOT_CELLS))]
    indexes: list[tuple[NDArray[Any], ...]] = [(placed.stretch, outcomes, primary.bins(placed)), *plotted]
    return [
        _Counts(*np.unique(np.ravel_multi_index(index, shape), return_counts=True))
        for index, shape in zip(indexes, _shapes(primary), strict=False)
    ]
