from libc.stdint cimport int32_t

from gzdvcf.vcf.buffer cimport Buffer


cdef class Support:
    cdef readonly Py_ssize_t rows
    cdef readonly Py_ssize_t lanes
    cdef readonly int shift
    cdef readonly Buffer cells
    cdef readonly Py_ssize_t count

    cdef Support with_cells(self, Buffer cells)
    cdef int32_t lane_mask(self) noexcept


cdef class Stream:
    cdef readonly Support support
    cdef readonly Buffer values
