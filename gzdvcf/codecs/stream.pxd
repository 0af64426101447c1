from libc.stdint cimport int32_t

from gzdvcf.buffers.buffer cimport Buffer


# How one stream may look at another: any sum of these.
cpdef enum:
    VALUE = 0
    CHANGE = 1
    NEXT = 2


cdef class Support:
    cdef readonly Py_ssize_t rows
    cdef readonly Py_ssize_t lanes
    cdef int shift
    cdef readonly Buffer cells
    cdef readonly Py_ssize_t count

    cdef Support with_cells(self, Buffer cells)
    cdef int32_t lane_mask(self) noexcept


cdef class Stream:
    cdef readonly Support support
    cdef readonly Buffer values
