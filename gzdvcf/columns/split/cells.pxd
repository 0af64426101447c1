from libc.stdint cimport uint32_t

from gzdvcf.buffers.bits cimport prefetch
from gzdvcf.buffers.buffer cimport Buffer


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
