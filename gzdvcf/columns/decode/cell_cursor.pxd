from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memcpy

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.scratch cimport Scratch
from gzdvcf.codecs.stream cimport Support, SupportData
from gzdvcf.columns.shapes cimport NumberList, Step
from gzdvcf.columns.split.cells cimport Cell


# Where a walk through a column's cells stands.
cdef struct Place:
    # The next cell's id. `id_step` is 0 when all cells share one.
    const int32_t* id
    Py_ssize_t id_step
    const char* text
    # For literals.
    const int64_t* bounds
    # For shapes; `steps` is NULL otherwise.
    const Step* steps
    const int32_t* first_steps
    const NumberList* lists
    const int32_t** slots
    Py_ssize_t longest


cdef class Cursor:
    cdef Place place
    cdef Support support
    cdef int slot_count
    cdef const int32_t** slots
    cdef SupportData** slot_supports
    cdef int32_t zero
    cdef tuple owners


# A column that is printed a batch of rows at a time. First its cells are made, and then they are joined.
cdef struct Printing:
    # Each cell of the batch as a part of `text`, under its number less that of the batch's first row.
    const Cell* cells
    const char* text
    Place place
    const SupportData* support
    # Where the batch starts and ends in the support.
    Py_ssize_t first
    Py_ssize_t end


cdef char* print_shape(Place* place, char* out) noexcept nogil
cdef int start_printing(
    Printing* printing, Cursor cursor, int32_t first_row, Scratch* scratch
) except -1 nogil
cdef Py_ssize_t make_cells(
    Printing* columns, Py_ssize_t count, int32_t first_row, int32_t end_row, Py_ssize_t most, Buffer cells,
    Buffer numbers
) except -1 nogil


cdef inline char* copy_text(const char* text, size_t length, char* out) noexcept nogil:
    """Copy from one Buffer to room in another, and give the end. A short text takes one fixed-width copy."""
    memcpy(out, text, 16)
    if length > 16:
        memcpy(out + 16, text + 16, 16)
        if length > 32:
            memcpy(out, text, length)
    return out + length


cdef inline char* copy_cell(const Printing* column, Py_ssize_t cell, char* out) noexcept nogil:
    return copy_text(column.text + column.cells[cell].start, column.cells[cell].length, out)


cdef inline void skip_cell(Place* place) noexcept nogil:
    cdef int slot
    if place.steps != NULL:
        for slot in range(place.first_steps[place.id[0] + 1] - place.first_steps[place.id[0]] - 1):
            place.slots[slot] += 1
    place.id += place.id_step
