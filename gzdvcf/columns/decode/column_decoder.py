"""The columns of one grid as a section's outline describes them. Each is decoded when first used."""

from collections.abc import Callable
from functools import cache, cached_property, partial

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.codecs.predictors.pbwt import from_runs, run_places
from gzdvcf.codecs.stream import Stream, Support, all_below
from gzdvcf.codecs.stream_decoder import StreamDecoder
from gzdvcf.codecs.varint import check
from gzdvcf.columns.column_kinds import HAPLOTYPES, ITEMS, MAX_ITEM_FIELDS, SHAPES
from gzdvcf.columns.decode.cell_cursor import Cursor
from gzdvcf.columns.decode.line_printer import print_items
from gzdvcf.columns.haplotypes import escaped_cells, genotype_classes
from gzdvcf.columns.presence import SupportPool, item_cells
from gzdvcf.columns.shapes import MAX_SLOTS, Shapes
from gzdvcf.limits import MAX_BLOCK_BYTES


def read_kind(streams: StreamDecoder) -> tuple[int, int]:
    """The number of entries in the next column's dictionary, and the column's kind."""
    return divmod(streams.section.outline.number(MAX_BLOCK_BYTES << 2), 4)


def read_ids(streams: StreamDecoder, entries: int, support: Callable[[], Support]) -> int | None:
    """Take a column's ids from the outline, and give their stream's number. One entry needs none."""
    return streams.read(support) if entries > 1 else None


def checked_ids(streams: StreamDecoder, number: int, entries: int) -> Buffer:
    """Decode a stream of ids, all of which must be below `entries`."""
    ids = streams.stream(number).values
    check(all_below(ids, entries), "an id is not in its dictionary")
    return ids


class Column:
    """Cells as ids into a dictionary, either of literals or of shapes whose slots hold numbers."""

    def __init__(
        self,
        streams: StreamDecoder,
        pool: SupportPool,
        support: Callable[[], Support],
        entries: int,
        kind: int,
    ) -> None:
        check(kind != HAPLOTYPES, "haplotypes stand where they cannot")
        self._streams = streams
        self._pool = pool
        self._find_support = support
        self._entry_count = entries
        self.has_shapes = kind == SHAPES
        self._unpack = (
            _read_items(streams) if kind == ITEMS else partial(_unpack, streams, streams.section.text())
        )
        self._ids = read_ids(streams, entries, lambda: self.support)
        slots = streams.section.outline.number(MAX_SLOTS) if self.has_shapes else 0
        self._slots = [streams.read(partial(self._slot_support, slot), self._ids) for slot in range(slots)]

    @cached_property
    def support(self) -> Support:
        return self._find_support()

    @cached_property
    def entries(self) -> Lines:
        """The dictionary, with a line for each literal or shape."""
        entries = self._unpack()
        check(
            len(entries) == self._entry_count >= min(self.support.count, 1), "a dictionary has the wrong size"
        )
        return entries

    @cached_property
    def ids(self) -> Buffer | None:
        """Each cell's entry, or None if there is no choice."""
        return None if self._ids is None else checked_ids(self._streams, self._ids, self._entry_count)

    @cached_property
    def shapes(self) -> Shapes:
        self._streams.allowance.spend(3 * len(self.entries.text))
        shapes = Shapes(self.entries)
        check(shapes.slots == len(self._slots), "a column's shapes and slots differ")
        return shapes

    def slots(self) -> list[Stream]:
        return [self._streams.stream(number) for number in self._slots]

    def cursor(self) -> Cursor:
        if self.has_shapes:
            return Cursor(self.shapes, self.ids, [slot.values for slot in self.slots()])
        return Cursor(self.entries, self.ids)

    @cached_property
    def _slot_supports(self) -> list[Support]:
        return [self._pool.shared(support) for support in self.shapes.slot_supports(self.support, self.ids)]

    def _slot_support(self, slot: int) -> Support:
        return self._slot_supports[slot]


def read_column(
    streams: StreamDecoder, pool: SupportPool, support: Callable[[], Support], nested: bool = False
) -> Column:
    """Take the next column from the outline. A `nested` one is a field of a dictionary's table."""
    entries, kind = read_kind(streams)
    check(not (nested and kind == ITEMS), "a dictionary's table holds another")
    return Column(streams, pool, support, entries, kind)


def _unpack(streams: StreamDecoder, text: Callable[[int], bytes]) -> Lines:
    return Lines(streams.unpack(text))


def _read_items(outer: StreamDecoder) -> Callable[[], Lines]:
    """Take a dictionary that is stored as a table from the outline. Gives a function that decodes it."""
    outline = outer.section.outline
    size = outline.number(MAX_BLOCK_BYTES)
    count, after, between, fields = (outline.number(most) for most in (size, 127, 127, MAX_ITEM_FIELDS))
    check(fields > 0, "a dictionary's table has no columns")
    outer.allowance.spend(size)
    streams, pool, rows = outer.apart(), SupportPool(), Support(count)
    continues, omitted = streams.read(lambda: rows), streams.read(lambda: rows)
    present = cache(lambda: item_cells(fields, streams.stream(omitted), pool))

    def support(field: int) -> Support:
        streams.allowance.spend(count // 16)
        return present().support(field)

    columns = [read_column(streams, pool, partial(support, field), nested=True) for field in range(fields)]

    def unpack() -> Lines:
        omissions = streams.stream(omitted).values
        check(all_below(omissions, fields), "an item omits more fields than it has")
        cursors = [column.cursor() for column in columns]
        return print_items(cursors, streams.stream(continues).values, omissions, after, between, size)

    return unpack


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
            self._per_run.derive(partial(self._run_place, place), [])
        self._codes, self._lengths = (self._per_run.read(lambda: self._runs) for _ in range(2))
        if streams.section.outline.number(1):
            streams.derive(lambda: Stream(pool.across(rows, lanes), genotype_classes(self.matrix)), [])
        self.escapes: Column | None = None
        if streams.section.outline.number(1):
            self.escapes = read_column(
                streams, pool, lambda: pool.shared(escaped_cells(self.matrix, rows, lanes))
            )

    @cached_property
    def matrix(self) -> Buffer:
        """Two codes for each lane of each of the `rows`."""
        counts = self._per_row.stream(self._counts).values
        codes, lengths = (self._per_run.stream(number).values for number in (self._codes, self._lengths))
        return from_runs(counts, codes, lengths, self._width)

    @property
    def phased(self) -> Buffer:
        """For each row: whether its usual separator is a bar."""
        flags = self._per_row.stream(self._phased).values
        check(all_below(flags, 2), "a row of genotypes has an unknown separator")
        return flags

    def cursor(self) -> Cursor:
        escapes = self.escapes.cursor() if self.escapes else Cursor(Lines())
        return escapes.over_haplotypes(self.matrix, self.phased, self.escapes is not None)

    @cached_property
    def _run_places(self) -> tuple[Buffer, Buffer]:
        return run_places(self._per_row.stream(self._counts).values, self._width)

    @cached_property
    def _runs(self) -> Support:
        return Support(len(self._run_places[0]) // 4)

    def _run_place(self, place: int) -> Stream:
        return Stream(self._runs, self._run_places[place])
