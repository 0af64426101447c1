"""A tile's column of genotypes, where they are stored as haplotypes. It is decoded when first used."""

from functools import cached_property, partial

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.codecs.predictors.pbwt import from_runs, run_places
from gzdvcf.codecs.stream import Stream, Support, SupportPool, all_below
from gzdvcf.codecs.stream_decoder import StreamDecoder
from gzdvcf.codecs.varint import check
from gzdvcf.columns.decode.column_decoder import Column, read_column
from gzdvcf.columns.haplotypes import escaped_cells, genotype_classes


class HaplotypeColumn:
    """Genotypes as two codes each, stored as the runs of their PBWT."""

    def __init__(
        self, streams: StreamDecoder, pool: SupportPool, rows: Support, lanes: int, sites: StreamDecoder
    ) -> None:
        self.rows = rows
        self._width = 2 * lanes
        self._per_row = streams.apart(sites)
        self._phased, self._counts = self._per_row.read(lambda: rows), self._per_row.read(lambda: rows)
        self._per_run = streams.apart()
        for place in range(2):
            self._per_run.derive(partial(self._run_place, place))
        self._codes, self._lengths = (self._per_run.read(lambda: self._runs) for _ in range(2))
        if streams.section.outline.number(1):
            streams.derive(lambda: Stream(pool.across(rows, lanes), genotype_classes(self.matrix)))
        self.escapes: Column | None = None
        if streams.section.outline.number(1):
            self.escapes = read_column(
                streams, pool, lambda: pool.shared(escaped_cells(self.matrix, rows, lanes))
            )

    def start(self) -> None:
        """Set the team to decoding the runs."""
        for number in (self._codes, self._lengths):
            self._per_run.start(number)

    @cached_property
    def matrix(self) -> Buffer:
        """Two codes for each lane of each of the `rows`."""
        self.start()
        counts = self._per_row.stream(self._counts).values
        codes, lengths = (self._per_run.stream(number).values for number in (self._codes, self._lengths))
        return from_runs(counts, codes, lengths, self._width)

    @property
    def phased(self) -> Buffer:
        """For each row: whether its usual separator is a bar."""
        flags = self._per_row.stream(self._phased).values
        check(all_below(flags, 2), "a row of genotypes has an unknown separator")
        return flags

    @cached_property
    def _run_places(self) -> tuple[Buffer, Buffer]:
        return run_places(self._per_row.stream(self._counts).values, self._width)

    @cached_property
    def _runs(self) -> Support:
        return Support(len(self._run_places[0]) // 4)

    def _run_place(self, place: int) -> Stream:
        return Stream(self._runs, self._run_places[place])
