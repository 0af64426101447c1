"""Narrows decoded streams to some rows and lanes, so that the printer never has to skip a cell."""

from libc.stdint cimport int32_t, int64_t, uint16_t
from libc.string cimport memcpy

from gzdvcf.buffers.bits cimport bit_length, int_count, ints, new_bytes, new_ints
from gzdvcf.buffers.buffer cimport Buffer, as_buffer, room
from gzdvcf.codecs.stream cimport Stream, Support, SupportData, filled, first_from, lane_mask


cdef class CellChoice:
    """Some rising rows and lanes of a grid. None stands for all of them. They make a grid of their own."""

    cdef Buffer rows, lanes, lane_places
    # For each support: the places of its chosen cells, and the support of those.
    cdef dict known

    def __cinit__(self, rows=None, lanes=None):
        self.rows = None if rows is None else as_buffer(memoryview(rows).cast("B"))
        self.lanes = None if lanes is None else as_buffer(memoryview(lanes).cast("B"))
        self.known = {}

    def support(self, Support whole not None):
        return whole if self.rows is None and self.lanes is None else self.chosen(whole)[1]

    def values(self, Support whole not None, Buffer values):
        """The chosen ones of values that belong to the whole support, if there are any."""
        if values is None or (self.rows is None and self.lanes is None):
            return values
        return gather(values, self.chosen(whole)[0])

    def stream(self, Stream whole not None):
        return Stream(self.support(whole.support), self.values(whole.support, whole.values))

    def genotypes(self, Support rows not None, Buffer matrix not None, Py_ssize_t lanes):
        """The chosen part of a matrix that has two codes for each of so many lanes of some rows."""
        if self.rows is None and self.lanes is None:
            return matrix
        cdef Buffer places = CellChoice(self.rows).chosen(rows)[0]
        cdef Py_ssize_t row, i, width = lanes if self.lanes is None else int_count(self.lanes)
        cdef Buffer chosen = new_bytes(2 * int_count(places) * width)
        cdef uint16_t* out = <uint16_t*>chosen.data
        cdef const uint16_t* pairs
        for row in range(int_count(places)):
            pairs = <uint16_t*>matrix.data + ints(places)[row] * lanes
            if self.lanes is None:
                memcpy(out, pairs, 2 * lanes)
            else:
                for i in range(width):
                    out[i] = pairs[ints(self.lanes)[i]]
            out += width
        return chosen

    cdef tuple chosen(self, Support whole):
        if whole not in self.known:
            self.known[whole] = self.narrowed(&whole.data)
        return self.known[whole]

    cdef tuple narrowed(self, const SupportData* support):
        cdef Buffer places = Buffer(), cells = Buffer()
        cdef Py_ssize_t i = 0, at = 0, end, rows = support.rows if self.rows is None else int_count(self.rows)
        cdef Py_ssize_t lanes = support.lanes if self.lanes is None else int_count(self.lanes)
        cdef int64_t row
        if self.lanes is not None and self.lane_places is None:
            self.lane_places = filled(support.lanes, -1)
            for end in range(lanes):
                ints(self.lane_places)[ints(self.lanes)[end]] = end
        while at < support.count:
            row = support.cells[at] >> support.shift
            if self.rows is None:
                i = row
            else:
                while i < rows and ints(self.rows)[i] < row:
                    i += 1
                if i == rows:
                    break
                row = ints(self.rows)[i]
                at = first_from(support, at, row << support.shift)
            end = first_from(support, at, (row + 1) << support.shift)
            self.add_row(support, at, end, i << bit_length(lanes - 1), places, cells)
            at = end
        return places, Support(rows, lanes, cells)

    cdef int add_row(
        self, const SupportData* support, int32_t first, int32_t end, int32_t row_cell, Buffer places,
        Buffer cells
    ) except -1:
        """Add the chosen ones among the cells of a row: their places, and their new numbers."""
        cdef int32_t* place = <int32_t*>room(places, 4 * (end - first))
        cdef int32_t* cell = <int32_t*>room(cells, 4 * (end - first))
        cdef int32_t i, lane, count = 0
        if self.lanes is not None and end - first == support.lanes:
            count = int_count(self.lanes)
            for i in range(count):
                place[i], cell[i] = first + ints(self.lanes)[i], row_cell + i
        else:
            for i in range(first, end):
                lane = support.cells[i] & lane_mask(support)
                lane = lane if self.lanes is None else ints(self.lane_places)[lane]
                place[count], cell[count] = i, row_cell + lane
                count += lane >= 0
        places.size = cells.size = places.size + 4 * count
        return 0


cdef Buffer gather(Buffer values, Buffer places):
    cdef Py_ssize_t i, count = int_count(places)
    cdef Buffer result = new_ints(count)
    cdef int32_t* out = ints(result)
    cdef const int32_t* known = ints(values)
    cdef const int32_t* place = ints(places)
    for i in range(count):
        out[i] = known[place[i]]
    return result
