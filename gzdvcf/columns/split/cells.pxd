from libc.stdint cimport uint32_t

from gzdvcf.buffers.bits cimport prefetch
from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.scan cimport scan_same


cdef struct Cell:
    uint32_t start
    uint32_t length


cdef class Cells:
    # Each cell is followed in the text by a delimiter: never by a digit, a point or a minus.
    cdef Buffer text
    cdef Buffer places


cdef inline Py_ssize_t cell_count(Cells cells) noexcept nogil:
    return cells.places.size // sizeof(Cell)


cdef inline void prefetch_cell(
    const char* text, const Cell* places, Py_ssize_t i, Py_ssize_t count
) noexcept nogil:
    """Ask early for the text of a cell some way past cell `i`.

    A column's cells lie far apart in the text, at steps too uneven for the processor to foresee.
    """
    prefetch(text + places[min(i + 24, count - 1)].start)


cdef inline Py_ssize_t leading_alike(Cells cells) noexcept nogil:
    """How many cells, from the first on, are the same text. In many a column that is all of them."""
    cdef const Cell* places = <Cell*>cells.places.data
    cdef const char* text = cells.text.data
    cdef Py_ssize_t i, count = cell_count(cells)
    for i in range(1, count):
        prefetch_cell(text, places, i, count)
        if places[i].length != places[0].length:
            return i
        if places[0].length and not scan_same(
            text + places[i].start, text + places[0].start, places[0].length
        ):
            return i
    return count
