from libc.stdint cimport uint8_t

from gzdvcf.buffers.buffer cimport Buffer


cdef class Condition:
    # 0 if it is of the record as a whole, and else the number of samples.
    cdef readonly Py_ssize_t lanes
    # A byte for each sample: whether it is tested at all, and once `holds` has been asked, whether it passes.
    cdef const uint8_t* mask
    cdef uint8_t* samples
    cdef bytes mask_bytes
    cdef Buffer store

    cdef int use_mask(self, bytes mask) except -1
    cdef bint holds(self, Py_ssize_t row) except -1
