"""The columns of one grid as a section's outline describes them. Each is decoded when first used."""

cimport cython

from gzdvcf.buffers.bits cimport int_count, ints
from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.lines cimport Lines, line_count
from gzdvcf.codecs.section cimport Text
from gzdvcf.codecs.stream cimport Support, SupportPool, are_below
from gzdvcf.codecs.stream_decoder cimport StreamDecoder
from gzdvcf.codecs.varint cimport Reader, require
from gzdvcf.columns.decode.cell_cursor cimport Cursor
from gzdvcf.columns.shapes cimport MAX_SLOTS, Shapes

from functools import partial

from gzdvcf import limits
from gzdvcf.columns import column_kinds
from gzdvcf.columns.decode.line_printer import print_items
from gzdvcf.columns.presence import item_cells


cpdef tuple read_kind(StreamDecoder streams):
    """The number of entries in the next column's dictionary, and the column's kind."""
    cdef Py_ssize_t number = streams.section.outline.number(limits.MAX_BLOCK_BYTES << 2)
    return number >> 2, number & 3


cpdef Buffer checked_ids(StreamDecoder streams, Py_ssize_t number, Py_ssize_t entries):
    """Decode a stream of ids, all of which must be below `entries`."""
    cdef Buffer ids = streams.stream(number).values
    require(are_below(ints(ids), int_count(ids), entries), "an id is not in its dictionary")
    return ids


@cython.final
cdef class Column:
    """Cells as ids into a dictionary, either of literals or of shapes whose slots hold numbers."""

    cdef readonly bint has_shapes
    cdef StreamDecoder streams
    cdef SupportPool pool
    cdef object find_support
    # Where the dictionary is stored: a Text, or an ItemTable.
    cdef object stored
    cdef Py_ssize_t entry_count, id_stream, first_slot, slot_count
    # Each of these is None until it is needed.
    cdef Support known_support
    cdef Lines known_entries
    cdef Buffer known_ids
    cdef Shapes shapes
    cdef list slot_supports

    def __cinit__(
        self, StreamDecoder streams not None, SupportPool pool not None, find_support, Py_ssize_t entries,
        kind
    ):
        require(kind != column_kinds.HAPLOTYPES, "haplotypes stand where they cannot")
        self.streams, self.pool, self.find_support, self.entry_count = streams, pool, find_support, entries
        self.has_shapes = kind == column_kinds.SHAPES
        self.stored = ItemTable(streams) if kind == column_kinds.ITEMS else streams.section.text()
        self.id_stream = streams.read(self._support) if entries > 1 else -1
        self.slot_count = streams.section.outline.number(MAX_SLOTS) if self.has_shapes else 0
        self.first_slot = streams.first + len(streams.entries)
        cdef Py_ssize_t slot
        for slot in range(self.slot_count):
            streams.read(partial(self._slot_support, slot), self.id_stream)

    @property
    def support(self):
        return self._support()

    @property
    def entries(self):
        """The dictionary, with a line for each literal or shape."""
        cdef Lines entries
        if self.known_entries is None:
            entries = Lines(
                self.streams.unpack(self.stored)
            ) if type(self.stored) is Text else self.stored.entries()
            require(
                line_count(entries) == self.entry_count >= min(self._support().data.count, 1),
                "a dictionary has the wrong size",
            )
            self.known_entries = entries
        return self.known_entries

    @property
    def ids(self):
        """Each cell's entry, or None if there is no choice."""
        if self.known_ids is None and self.id_stream >= 0:
            self.known_ids = checked_ids(self.streams, self.id_stream, self.entry_count)
        return self.known_ids

    def cursor(self, choice=None):
        """A cursor over all the cells, or over those of a `CellChoice`."""
        cdef Py_ssize_t slot
        support, ids = self._support(), self.ids
        slots = [self.streams.stream(self.first_slot + slot) for slot in range(self.slot_count)]
        if choice is not None:
            support, ids = choice.support(support), choice.values(support, ids)
            slots = [choice.stream(stream) for stream in slots]
        return Cursor(self.checked_shapes() if self.has_shapes else self.entries, support, ids, slots)

    cpdef Support _support(self):
        if self.known_support is None:
            self.known_support = self.find_support()
        return self.known_support

    def _slot_support(self, Py_ssize_t slot):
        if self.slot_supports is None:
            self.slot_supports = self.checked_shapes().slot_supports(self._support(), self.ids, self.pool)
        return self.slot_supports[slot]

    cdef Shapes checked_shapes(self):
        cdef Lines entries
        cdef Shapes shapes
        if self.shapes is None:
            entries = self.entries
            self.streams.allowance.spend(3 * entries.text.size)
            shapes = Shapes(entries)
            require(shapes.slots == self.slot_count, "a column's shapes and slots differ")
            self.shapes = shapes
        return self.shapes


def start_columns(list columns not None):
    """Set the team to decoding some columns. Slots come last, since their supports must wait for the ids."""
    cdef Column column
    cdef Py_ssize_t slot
    for column in columns:
        if column.id_stream >= 0:
            column.streams.start(column.id_stream)
    for column in columns:
        if column.known_entries is None and type(column.stored) is ItemTable:
            column.stored.start()
        for slot in range(column.slot_count):
            column.streams.start(column.first_slot + slot)


cpdef Column read_column(StreamDecoder streams, SupportPool pool, find_support, bint nested=False):
    """Take the next column from the outline. A `nested` one is a field of a dictionary's table."""
    entries, kind = read_kind(streams)
    require(not (nested and kind == column_kinds.ITEMS), "a dictionary's table holds another")
    return Column(streams, pool, find_support, entries, kind)


@cython.internal
@cython.final
cdef class ItemTable:
    """A dictionary that is stored as a table of its own."""

    cdef StreamDecoder streams
    cdef SupportPool pool
    cdef Support rows
    cdef object present
    cdef list columns
    cdef Py_ssize_t size, after, between, fields, continues, omitted

    def __cinit__(self, StreamDecoder outer):
        cdef Reader outline = outer.section.outline
        self.size = outline.number(limits.MAX_BLOCK_BYTES)
        count = outline.number(self.size)
        self.after = outline.number(127)
        self.between = outline.number(127)
        self.fields = outline.number(column_kinds.MAX_ITEM_FIELDS)
        require(self.fields > 0, "a dictionary's table has no columns")
        outer.allowance.spend(self.size)
        self.streams, self.pool, self.rows = outer.apart(), SupportPool(), Support(count)
        self.continues = self.streams.read(self._rows)
        self.omitted = self.streams.read(self._rows)
        self.columns = [
            read_column(self.streams, self.pool, partial(self._field_support, field), True)
            for field in range(self.fields)
        ]

    def start(self):
        start_columns(self.columns)

    def entries(self):
        cdef Buffer omitted = self.streams.stream(self.omitted).values
        require(
            are_below(ints(omitted), int_count(omitted), self.fields), "an item omits more fields than it has"
        )
        self.start()
        cursors = [column.cursor() for column in self.columns]
        continues = self.streams.stream(self.continues).values
        entries = print_items(cursors, continues, omitted, self.after, self.between, self.size)
        # Nothing else needs its streams, which take more memory than the text.
        self.streams.close()
        self.columns.clear()
        return entries

    def _rows(self):
        return self.rows

    def _field_support(self, field):
        self.streams.allowance.spend(self.rows.data.count // 16)
        if self.present is None:
            self.present = item_cells(self.fields, self.streams.stream(self.omitted), self.pool)
        return self.present.support(field)
