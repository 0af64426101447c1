"""Writes the columns of one grid."""

from gzdvcf.buffers.lines import Lines
from gzdvcf.codecs.predictors.pbwt import run_places, to_runs
from gzdvcf.codecs.stream import Stream, Support, filled
from gzdvcf.codecs.stream_encoder import StreamEncoder
from gzdvcf.columns.column_kinds import HAPLOTYPES, ITEMS, LITERALS, SHAPES
from gzdvcf.columns.encode.kind_choice import ItemSyntax, item_syntax, shape_scale
from gzdvcf.columns.haplotypes import escaped_cells, genotype_classes
from gzdvcf.columns.presence import SupportPool, item_cells
from gzdvcf.columns.shapes import Shapes
from gzdvcf.columns.split.cells import Cells
from gzdvcf.columns.split.dictionary import as_literals
from gzdvcf.columns.split.field_splitter import Items, Tile
from gzdvcf.columns.split.number_splitter import as_shapes
from gzdvcf.columns.typed.field_widths import Contents


class ColumnEncoder:
    """Chooses a kind for each column of a grid, and writes its dictionary and its streams.

    A `nested` one writes the table of a dictionary, which may hold no other such table.
    """

    def __init__(self, streams: StreamEncoder, nested: bool = False) -> None:
        self.streams = streams
        self._section = streams.section
        self.pool = SupportPool()
        self._nested = nested

    def add(self, cells: Cells, support: Support, topic: object = None, for_all: bool = False) -> Contents:
        """Write a column as shapes, literals or items. `topic` and `for_all` are passed on to its streams."""
        scale = shape_scale(cells, self._section.level)
        if scale is not None:
            return self._add_shapes(cells, scale, support, topic, for_all)
        entries, ids = as_literals(cells)
        syntax = None if self._nested else item_syntax(entries)
        if syntax is None:
            self._write_dictionary(LITERALS, entries)
        else:
            self._write_items(entries, syntax)
        self.add_ids(Stream(support, ids), len(entries), topic, for_all)
        return Contents(entries, ids)

    def add_literals(self, cells: Cells, support: Support) -> None:
        """Write a column as literals. This is for cells that may hold tabs, which a shape cannot."""
        entries, ids = as_literals(cells)
        self._write_dictionary(LITERALS, entries)
        self.add_ids(Stream(support, ids), len(entries))

    def add_ids(self, ids: Stream, entries: int, topic: object = None, for_all: bool = False) -> None:
        """Write the ids into a dictionary, unless it has too few entries to choose from."""
        if entries > 1:
            self.streams.add(ids, ids=entries, topic=topic, for_all=for_all)

    def add_haplotypes(
        self, tile: Tile, escapes: Cells, rows: Support, lanes: int, sites: StreamEncoder
    ) -> None:
        """Write a tile's genotypes as the runs of their PBWT, and then those that were escaped."""
        counts, codes, lengths = to_runs(tile.haplotypes, 2 * lanes)
        self._section.number(HAPLOTYPES)
        per_row = StreamEncoder(self._section, sites)
        per_row.add(Stream(rows, tile.phased))
        per_row.add(Stream(rows, counts))
        per_run = StreamEncoder(self._section)
        runs = Support(len(codes) // 4)
        for place in run_places(counts, 2 * lanes):
            per_run.add_derived(Stream(runs, place))
        per_run.add(Stream(runs, codes))
        per_run.add(Stream(runs, lengths))

        has_neighbours = len(tile.columns) > 1
        self._section.number(has_neighbours)
        if has_neighbours:
            self.streams.add_derived(Stream(self.pool.across(rows, lanes), genotype_classes(tile.haplotypes)))
        self._section.number(len(escapes) > 0)
        if len(escapes):
            self.add(escapes, self.pool.shared(escaped_cells(tile.haplotypes, rows, lanes)), for_all=True)

    def _add_shapes(
        self, cells: Cells, scale: int, support: Support, topic: object, for_all: bool
    ) -> Contents:
        """Write a column as a dictionary of shapes, their ids, and a stream for each slot."""
        entries, ids, slots = as_shapes(cells, scale)
        self._write_dictionary(SHAPES, entries)
        self.add_ids(Stream(support, ids), len(entries))
        self._section.number(len(slots))
        supports = Shapes(entries).slot_supports(support, ids)
        for slot, (where, values) in enumerate(zip(supports, slots, strict=True)):
            stream = Stream(self.pool.shared(where), values)
            self.streams.add(stream, topic=topic and (topic, slot), for_all=for_all and slot == 0)
        return Contents(entries, ids, slots)

    def _write_dictionary(self, kind: int, entries: Lines) -> None:
        self._section.number(len(entries) << 2 | kind)
        self._section.text(entries.text)

    def _write_items(self, entries: Lines, syntax: ItemSyntax) -> None:
        """Write a dictionary as a table of its own, with a row for each item."""
        items = Items(entries, *syntax)
        rows = Support(len(items.continues) // 4)
        for number in (len(entries) << 2 | ITEMS, len(entries.text), rows.count, *syntax):
            self._section.number(number)
        columns = ColumnEncoder(StreamEncoder(self._section), nested=True)
        columns.streams.add(Stream(rows, items.continues))
        omitted = Stream(rows, items.omitted if syntax.fields > 1 else filled(rows.count, 0))
        columns.streams.add(omitted)
        present = item_cells(syntax.fields, omitted, columns.pool)
        for field, cells in enumerate(items.columns):
            columns.add(cells, present.support(field), topic="fields")
