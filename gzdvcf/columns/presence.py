"""Which cells each keyed column has. Encoder and decoder work it out alike, from the layouts."""

from functools import cached_property

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.codecs.stream import Stream, Support, SupportPool, all_below, filled
from gzdvcf.columns.layouts import Layouts


class KeyedRows:
    """Layouts, and the one that each row has."""

    def __init__(self, layouts: Layouts, ids: Stream, pool: SupportPool) -> None:
        self.layouts = layouts
        self.ids = ids
        self._pool = pool

    @cached_property
    def rows_by_key(self) -> list[Support]:
        return [self._pool.shared(rows) for rows in self.layouts.rows_by_key(self.ids)]

    @cached_property
    def rows_of_several_keys(self) -> Support:
        return self._pool.shared(self.layouts.rows_of_several_keys(self.ids))


class KeyedCells:
    """The cells of keyed rows at some lanes, each of which may omit its last fields."""

    def __init__(self, rows: KeyedRows, omitted: Stream, pool: SupportPool) -> None:
        self.rows = rows
        self.omitted = omitted
        self.omits = not all_below(omitted.values, 1)
        self._pool = pool
        self._omissions = rows.layouts.omissions(rows.ids, omitted) if self.omits else Buffer()
        self._known: dict[tuple[Support, bytes], Support] = {}

    def support(self, key: int) -> Support:
        """The cells that have a value for the key."""
        rows, layouts = self.rows.rows_by_key[key], self.rows.layouts
        if not self.omits:
            return self._pool.across(rows, self.omitted.support.lanes)
        # Most samples omit nothing or all but one field, so most keys have the cells of another.
        bounds = bytes(layouts.most_omitted(key, self._omissions))
        if (rows, bounds) not in self._known:
            cells = layouts.cells_within(bounds, self.rows.ids, rows, self.omitted)
            self._known[rows, bounds] = self._pool.shared(cells)
        return self._known[rows, bounds]


def item_cells(fields: int, omitted: Stream, pool: SupportPool) -> KeyedCells:
    """The cells of a dictionary's table, whose rows all have one layout."""
    layouts = Layouts([b""] * fields)
    layouts.append(range(fields))
    return KeyedCells(
        KeyedRows(layouts, Stream(omitted.support, filled(omitted.support.count, 0)), pool), omitted, pool
    )
