from libc.stdint cimport int32_t, int64_t, uint32_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.scratch cimport Scratch


cdef enum:
    REMEMBERED_SUPPORTS = 8


cdef struct SupportData:
    const int32_t* cells
    Py_ssize_t count
    Py_ssize_t rows
    Py_ssize_t lanes
    int shift
    # No other support ever has this number, which an address could not promise.
    int64_t serial
    # What `places_in` has found: each is the other support's serial, and then the places.
    int64_t* places[REMEMBERED_SUPPORTS]


cdef struct StreamData:
    SupportData* support
    const int32_t* values


cdef class Support:
    cdef SupportData data
    cdef readonly Buffer cells

    cdef Support with_cells(self, Buffer cells)


cdef class Stream:
    cdef readonly Support support
    cdef readonly Buffer values


cdef class SupportPool:
    cdef dict known, widened

    cpdef Support shared(self, Support support)


cdef const int32_t* places_in(
    SupportData* wanted, const SupportData* within, Scratch* scratch
) except NULL nogil
cdef bint are_below(const int32_t* values, Py_ssize_t count, uint32_t limit) noexcept nogil
cpdef Buffer filled(Py_ssize_t count, int32_t value)


cdef inline StreamData data_of(Stream stream) noexcept:
    return StreamData(&stream.support.data, <int32_t*>stream.values.data)


cdef inline int32_t lane_mask(const SupportData* support) noexcept nogil:
    return (1 << support.shift) - 1


cdef inline bint is_full(const SupportData* support) noexcept nogil:
    """Whether it has every cell of its grid."""
    return support.count == support.rows * support.lanes


cdef inline Py_ssize_t first_from(const SupportData* support, Py_ssize_t at, int64_t cell) noexcept nogil:
    """The place of the first cell from `cell` on. It is not before `at`, and is quick to find near it."""
    cdef Py_ssize_t step = 1
    while at + step <= support.count and support.cells[at + step - 1] < cell:
        at += step
        step *= 2
    while step > 1:
        step >>= 1
        if at + step <= support.count:
            at += step if support.cells[at + step - 1] < cell else 0
    return at
