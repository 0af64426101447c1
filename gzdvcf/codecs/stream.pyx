"""Streams of 32-bit integers, and the places in a grid that their values belong to.

A grid has a row per record and a lane per sample. Its cells are numbered `row << shift | lane`.
"""

from libc.stdint cimport uint32_t
from libc.string cimport memcmp

from gzdvcf.buffers.bits cimport bit_length, int_count, ints, new_ints, zeroed_ints


cdef class Support:
    """The cells of a grid at which a stream has a value, in rising order."""

    def __cinit__(self, Py_ssize_t rows, Py_ssize_t lanes=1, Buffer cells=None):
        """Without `cells`, every cell of the grid."""
        self.rows = rows
        self.lanes = lanes
        self.shift = bit_length(lanes - 1)
        if cells is None:
            cells = cells_of_rows(NULL, rows, lanes, self.shift)
        self.cells = cells
        self.count = int_count(cells)

    cdef Support with_cells(self, Buffer cells):
        return Support(self.rows, self.lanes, cells)

    cdef int32_t lane_mask(self) noexcept:
        return (1 << self.shift) - 1

    def across(self, Py_ssize_t lanes):
        """The same rows, at every lane of a wider grid. This support must have one lane."""
        if lanes == 1:
            return self
        cells = cells_of_rows(ints(self.cells), self.count, lanes, bit_length(lanes - 1))
        return Support(self.rows, lanes, cells)

    def same_cells(self, Support other not None):
        return self.count == other.count and memcmp(self.cells.data, other.cells.data, self.cells.size) == 0

    def lane_numbers(self):
        return bit_fields(self.cells, 0, self.lane_mask())

    def row_numbers(self):
        return bit_fields(self.cells, self.shift, -1)


cdef Buffer bit_fields(Buffer values, int shift, int32_t mask):
    """Each value shifted right and then masked."""
    cdef Py_ssize_t i, count = int_count(values)
    cdef Buffer fields = new_ints(count)
    cdef int32_t* out = ints(fields)
    cdef const int32_t* known = ints(values)
    for i in range(count):
        out[i] = known[i] >> shift & mask
    return fields


cdef Buffer cells_of_rows(const int32_t* rows, Py_ssize_t count, Py_ssize_t lanes, int shift):
    """The cells at every lane of `count` rows. With NULL for `rows`, they are the first rows."""
    cdef Buffer cells = new_ints(count * lanes)
    cdef int32_t* out = ints(cells)
    cdef int32_t i, lane, first
    for i in range(count):
        first = (rows[i] if rows != NULL else i) << shift
        for lane in range(lanes):
            out[lane] = first + lane
        out += lanes
    return cells


cdef class Stream:
    """A 32-bit value for each cell of a support."""

    def __cinit__(self, Support support not None, Buffer values not None):
        if int_count(values) != support.count:
            raise ValueError("a stream needs one value for each cell of its support")
        self.support = support
        self.values = values

    def seen_from(self, Support target not None, int view):
        """This stream's value at each cell of `target`, and 0 where it has none.

        `target` is in the same grid, or in a grid with the same rows when this stream has one lane.
        """
        cdef Support source = self.support
        cdef Buffer values = self.values
        if view & CHANGE:
            values = changes(values, source)
        if view & NEXT:
            values = followers(values)
        if source is target:
            return values

        cdef Buffer dense = values
        cdef const int32_t* cells = ints(source.cells)
        cdef const int32_t* known = ints(values)
        cdef int32_t* out
        cdef Py_ssize_t i
        if source.count != source.rows << source.shift:
            dense = zeroed_ints(source.rows << source.shift)
            out = ints(dense)
            for i in range(source.count):
                out[cells[i]] = known[i]
        cdef Buffer aligned = new_ints(target.count)
        cdef int shift = target.shift - source.shift
        out, known, cells = ints(aligned), ints(dense), ints(target.cells)
        for i in range(target.count):
            out[i] = known[cells[i] >> shift]
        return aligned


cpdef Buffer changes(Buffer values, Support support):
    """Each value less the one before it in its lane."""
    cdef Buffer result = new_ints(support.count), last = zeroed_ints(1 << support.shift)
    cdef int32_t* out = ints(result)
    cdef int32_t* above = ints(last)
    cdef const int32_t* known = ints(values)
    cdef const int32_t* cells = ints(support.cells)
    cdef int32_t mask = support.lane_mask()
    cdef Py_ssize_t i
    for i in range(support.count):
        out[i] = known[i] - above[cells[i] & mask]
        above[cells[i] & mask] = known[i]
    return result


cdef Buffer followers(Buffer values):
    """Each value's successor, with 0 after the last."""
    cdef Buffer result = Buffer(values.size)
    if values.size:
        result.extend(memoryview(values)[4:])
        result.extend(bytes(4))
    return result


def filled(Py_ssize_t count, int32_t value):
    cdef Buffer values = new_ints(count)
    cdef int32_t* out = ints(values)
    cdef Py_ssize_t i
    for i in range(count):
        out[i] = value
    return values


def all_below(Buffer values not None, uint32_t limit):
    """Whether every value, read without a sign, is under the limit."""
    cdef const uint32_t* known = <uint32_t*>values.data
    cdef Py_ssize_t i, count = int_count(values)
    cdef uint32_t over = 0
    for i in range(count):
        over |= -<uint32_t>(known[i] >= limit)
    return not over


def value_range(Buffer values not None):
    """The least and the greatest value, or two zeros if there is none."""
    cdef const int32_t* known = ints(values)
    cdef Py_ssize_t i, count = int_count(values)
    cdef int32_t least = known[0] if count else 0
    cdef int32_t most = least
    for i in range(count):
        least = min(least, known[i])
        most = max(most, known[i])
    return least, most
