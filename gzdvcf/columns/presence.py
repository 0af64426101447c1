"""Which cells each keyed column has. Encoder and decoder work it out alike, from the layouts."""

from functools import cached_property

from gzdvcf.codecs.stream import Stream, Support, all_below, filled
from gzdvcf.columns.layouts import Layouts


class SupportPool:
    """Gives equal supports one object, which lets their streams see each other without a copy."""

    def __init__(self) -> None:
        self._known: dict[tuple[int, int, int], list[Support]] = {}
        self._widened: dict[tuple[Support, int], Support] = {}

    def shared(self, support: Support) -> Support:
        alike = self._known.setdefault((support.rows, support.lanes, support.count), [])
        for known in alike[-8:]:
            if known is support or known.same_cells(support):
                return known
        alike.append(support)
        return support

    def across(self, rows: Support, lanes: int) -> Support:
        """The shared support of these rows at every lane."""
        if (rows, lanes) not in self._widened:
            self._widened[rows, lanes] = self.shared(rows.across(lanes))
        return self._widened[rows, lanes]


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

    def support(self, key: int) -> Support:
        """The cells that have a value for the key."""
        rows = self.rows.rows_by_key[key]
        if self.omits:
            return self._pool.shared(self.rows.layouts.cells_of_key(key, self.rows.ids, rows, self.omitted))
        return self._pool.across(rows, self.omitted.support.lanes)


def item_cells(fields: int, omitted: Stream, pool: SupportPool) -> KeyedCells:
    """The cells of a dictionary's table, whose rows all have one layout."""
    layouts = Layouts([b""] * fields)
    layouts.append(range(fields))
    return KeyedCells(
        KeyedRows(layouts, Stream(omitted.support, filled(omitted.support.count, 0)), pool), omitted, pool
    )
