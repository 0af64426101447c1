"""Writes the columns of one grid."""

from collections.abc import Iterable, Iterator
from typing import cast

from gzdvcf.buffers.lines import Lines
from gzdvcf.codecs.predictors.pbwt import run_places, to_runs
from gzdvcf.codecs.stream import Stream, Support, SupportPool, filled
from gzdvcf.codecs.stream_encoder import StreamEncoder
from gzdvcf.columns.column_kinds import HAPLOTYPES, ITEMS, LITERALS, SHAPES
from gzdvcf.columns.encode.kind_choice import ItemSyntax, ParsingHint, item_syntax, parsing_of
from gzdvcf.columns.haplotypes import escaped_cells, genotype_classes
from gzdvcf.columns.presence import item_cells
from gzdvcf.columns.shapes import Shapes
from gzdvcf.columns.split.cells import Cells
from gzdvcf.columns.split.dictionary import Parsing
from gzdvcf.columns.split.field_splitter import Items, Tile
from gzdvcf.columns.split.number_splitter import AsShapes
from gzdvcf.columns.typed.field_type import GENOTYPE
from gzdvcf.columns.typed.field_widths import Contents

_CELLS_FOR_A_SHARE = 256
"""Of fewer cells, most are new entries, which says nothing of a longer column."""


class ColumnEncoder:
    """Chooses a kind for each column of a grid, and writes its dictionary and its streams.

    A `nested` one writes the table of a dictionary, which may hold no other such table.
    """

    def __init__(self, streams: StreamEncoder, nested: bool = False) -> None:
        self.streams = streams
        self._section = streams.section
        self.pool = SupportPool()
        self._nested = nested
        self._hinted: set[bytes] = set()

    def parse(self, columns: list[Cells], names: Iterable[bytes]) -> Iterator[Parsing]:
        """Choose how each column is parsed, let the team begin, and give the jobs in order.

        Neither `columns` nor the iterator holds on to a column's cells, so they are freed once it is written.
        """
        parsings = []
        for cells, name in zip(columns, names, strict=True):
            if hint := self._hint(name):
                self._hinted.add(name)
            parsings.append((hint.parsing(cells) if hint else parsing_of(cells, self._section.level)).start())
        columns.clear()
        parsings.reverse()
        return (parsings.pop() for _ in range(len(parsings)))

    def _hint(self, name: bytes) -> ParsingHint | None:
        return cast("ParsingHint | None", self.streams.hints.get((name, "parsing")))

    def _contents(self, parsing: Parsing, name: bytes) -> Contents:
        """What a column parses to. A hint that is missing or has led to far more entries is renewed."""
        contents, hint, cells = Contents(*parsing.contents()), self._hint(name), parsing.cells
        if hint and hint.still_fits(len(contents.entries), len(cells)):
            return contents
        if hint and name in self._hinted:
            parsing = parsing_of(cells, self._section.level)
            contents = Contents(*parsing.contents())
        scale = parsing.scale if isinstance(parsing, AsShapes) else None
        self.streams.hints[name, "parsing"] = ParsingHint(
            scale, len(contents.slots or ()), len(contents.entries) / max(len(cells), _CELLS_FOR_A_SHARE)
        )
        return contents

    def add(
        self, parsing: Parsing, support: Support, name: bytes, topic: object = None, for_all: bool = False
    ) -> Contents:
        """Write a column as shapes, literals or items. The last three arguments go to its streams."""
        entries, ids, slots = contents = self._contents(parsing, name)
        syntax = None if self._nested or slots is not None else item_syntax(entries)
        if syntax is None:
            self._section.number(len(entries) << 2 | (LITERALS if slots is None else SHAPES))
            self._section.text(entries.text)
        else:
            self._write_items(entries, syntax, name)
        if slots is None:
            self.add_ids(Stream(support, ids), len(entries), name, topic, for_all)
            return contents
        self.add_ids(Stream(support, ids), len(entries), name)
        self._section.number(len(slots))
        for slot, where in enumerate(Shapes(entries).slot_supports(support, ids, self.pool)):
            stream = Stream(where, slots[slot])
            self.streams.add(
                stream, (name, slot), topic=topic and (topic, slot), for_all=for_all and slot == 0
            )
        return contents

    def add_ids(
        self, ids: Stream, entries: int, name: bytes, topic: object = None, for_all: bool = False
    ) -> None:
        """Write the ids into a dictionary, unless it has too few entries to choose from."""
        if entries > 1:
            self.streams.add(ids, name, ids=entries, topic=topic, for_all=for_all)

    def add_haplotypes(
        self, tile: Tile, escapes: Parsing, rows: Support, lanes: int, sites: StreamEncoder
    ) -> None:
        """Write a tile's genotypes as the runs of their PBWT, and then those that were escaped."""
        counts, codes, lengths = to_runs(tile.haplotypes, 2 * lanes)
        self._section.number(HAPLOTYPES)
        per_row = self.streams.apart(sites, thorough=True)
        per_row.add(Stream(rows, tile.phased), "phased")
        per_row.add(Stream(rows, counts), "runs")
        per_run = self.streams.apart(thorough=True)
        runs = Support(len(codes) // 4)
        for name, place in zip(
            ("runs in the row", "runs to come"), run_places(counts, 2 * lanes), strict=True
        ):
            per_run.add_derived(Stream(runs, place), name)
        per_run.add(Stream(runs, codes), "codes of runs")
        per_run.add(Stream(runs, lengths), "lengths of runs")

        self._section.number(tile.has_other_fields)
        if tile.has_other_fields:
            classes = Stream(self.pool.across(rows, lanes), genotype_classes(tile.haplotypes))
            self.streams.add_derived(classes, "classes of genotypes")
        self._section.number(len(escapes.cells) > 0)
        if len(escapes.cells):
            support = self.pool.shared(escaped_cells(tile.haplotypes, rows, lanes))
            self.add(escapes, support, GENOTYPE, for_all=True)

    def _write_items(self, entries: Lines, syntax: ItemSyntax, name: bytes) -> None:
        """Write a dictionary as a table of its own, with a row for each item."""
        items = Items(entries, *syntax)
        rows = Support(len(items.continues) // 4)
        for number in (len(entries) << 2 | ITEMS, len(entries.text), rows.count, *syntax):
            self._section.number(number)
        columns = ColumnEncoder(self.streams.apart(), nested=True)
        names = [b"%b %d" % (name, field) for field in range(syntax.fields)]
        parsings = columns.parse(items.columns, names)
        columns.streams.add(Stream(rows, items.continues), (name, "continues"))
        omitted = Stream(rows, items.omitted if syntax.fields > 1 else filled(rows.count, 0))
        columns.streams.add(omitted, (name, "omitted"))
        present = item_cells(syntax.fields, omitted, columns.pool)
        for field, parsing in enumerate(parsings):
            columns.add(parsing, present.support(field), names[field], topic="fields")
