"""The parent's share of joining and filling: it cuts the input anew, so that no site lies in two portions."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import pairwise

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines, cut_text
from gzdvcf.buffers.utf8 import to_text
from gzdvcf.columns.block_sizes import MAX_BLOCK_LINES
from gzdvcf.errors import InputError, LimitError
from gzdvcf.lifting.preparing.portion import NO_END, CallsSoFar, Intervals, Portion, Territory
from gzdvcf.lifting.preparing.reference_calls import ReferenceCalls
from gzdvcf.lifting.preparing.safe_cuts import contig_runs, first_unsorted, safe_cuts
from gzdvcf.lifting.route import Route
from gzdvcf.limits import MAX_BLOCK_BYTES, MIB
from gzdvcf.vcf.input.block_ranges import Piece
from gzdvcf.vcf.input.vcf_input import VcfInput
from gzdvcf.vcf.loci import Loci, scan_loci

# A cut so far from any gap parts no row from a gap in its repeats, unless those are longer.
_MARGIN = 250
# The margin is given up when so much more than a block has gone by with no cut.
_PATIENCE_BYTES = 8 * MIB
# A portion of few rows may still have a whole chromosome to fill, and its worker reads both references.
_MOST_BASES = 1 << 25


class Portioner:
    """Cuts one VCF, and checks that it is sorted.

    `find_callable` gives a contig's intervals in the BED, if there is one.
    """

    def __init__(
        self,
        source: VcfInput,
        find_route: Callable[[str], Route | str],
        find_callable: Callable[[str], Intervals | None],
        fills: bool,
    ) -> None:
        self._name, self._line = source.name, source.header_lines + 1
        self._samples = len(source.header.samples)
        self._find_route, self._find_callable, self._fills = find_route, find_callable, fills
        self._finished: set[bytes] = set()
        self._before: CallsSoFar | None = None
        """Set while a contig goes on from one portion into the next."""

    def portions(self, pieces: Iterable[Piece], block_bytes: int) -> Iterator[Portion]:
        pending, position, next_try = Buffer(), 0, 1
        for piece in pieces:
            for text in cut_text(piece.load(), MAX_BLOCK_LINES):
                # Text is cut only once more has come, so that a short file stays one portion.
                if len(pending) >= next_try:
                    margin = _MARGIN if len(pending) < block_bytes + _PATIENCE_BYTES else 0
                    pending = yield from self._cut(pending, position, margin)
                    next_try = 2 * len(pending)
                pending.extend(text)
            position = piece.position
        yield from self._cut(pending, position, _MARGIN, is_last=True)

    def _cut(
        self, text: Buffer, position: int, margin: int, is_last: bool = False
    ) -> Generator[Portion, None, Buffer]:
        """Yield the portions of some text, and give back the rows after the last safe cut."""
        size, lines = len(text), Lines(text)
        loci = scan_loci(lines)
        self._check_order(loci)
        routes = [self._find_route(to_text(name)) for name in loci.names]
        cuts = safe_cuts(lines, loci, routes, margin, _MOST_BASES if self._fills else NO_END)
        if is_last and size:
            cuts[-1:] = [len(lines)]
        elif not cuts and (size > MAX_BLOCK_BYTES // 4 or len(lines) > 2 * MAX_BLOCK_LINES):
            raise LimitError(
                f"{self._name}: from line {self._line:,} on, too many rows overlap each other to be joined"
            )
        bounds, runs = memoryview(lines.bounds).cast("q"), contig_runs(loci)

        def between(first: int, stop: int) -> Buffer:
            copy = Buffer()
            copy.extend(memoryview(lines.text)[bounds[first] : min(bounds[stop], size)])
            return copy

        for first, stop in pairwise([0, *cuts]):
            own = [(name, max(low, first), min(high, stop)) for name, low, high in runs]
            own = [(name, low, high) for name, low, high in own if low < high]
            before = self._before or CallsSoFar()
            territories, following = self._territories(lines, loci, own)
            self._line += stop - first
            yield Portion(between(first, stop), position, territories, before, following)
        return between(cuts[-1] if cuts else 0, len(lines))

    def _territories(
        self, lines: Lines, loci: Loci, runs: list[tuple[bytes, int, int]]
    ) -> tuple[dict[bytes, Territory], bytes]:
        """The territories of the next portion, and the row that follows it on the last of them."""
        territories, following = {}, b""
        for name, first, stop in runs:
            own, after = loci[first], loci[stop] if stop < len(loci) else None
            start = own[1] - 1 if own and self._before else 0
            if after and after[0] == name:
                end, following = after[1] - 1, lines[stop]
                calls = ReferenceCalls(self._samples, self._before or CallsSoFar())
                calls.pass_rows(lines, loci, first if self._fills else stop, stop)
                self._before = calls.so_far()
            else:
                end, self._before = NO_END, None
                self._finished.add(name)
            territories[name] = Territory(start, end, _within(self._find_callable(to_text(name)), start, end))
        return territories, following

    def _check_order(self, loci: Loci) -> None:
        row = first_unsorted(loci)
        if row is None:
            row = next((first for name, first, _ in contig_runs(loci) if name in self._finished), None)
        if row is not None and (locus := loci[row]):
            raise InputError(
                f"{self._name}: line {self._line + row:,} ({to_text(locus[0])}:{locus[1]}) is out of order, "
                "and only a sorted VCF can be joined or filled. Sort it with `bcftools sort`, or lift it "
                "row by row: with `compress --rescue` or `lift --no-join`."
            )


def _within(intervals: Intervals | None, start: int, end: int) -> "array[int]":
    """The parts of the intervals that lie between two places, each as its start and its end."""
    bounds = array("q")
    firsts, lasts = intervals or ((), ())
    for place in range(bisect_right(lasts, start), bisect_left(firsts, end + 1)):
        bounds.extend((max(firsts[place] - 1, start), min(lasts[place], end)))
    return bounds
