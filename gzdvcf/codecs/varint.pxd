from libc.stdint cimport uint64_t, uint8_t

from gzdvcf.buffers.buffer cimport Buffer


cdef class Reader:
    cdef bytes source
    cdef const uint8_t* at
    cdef const uint8_t* end

    cpdef Py_ssize_t number(self, uint64_t most) except -1
    cpdef bytes take(self, Py_ssize_t length)
    cpdef bytes chunk(self)
    cpdef bytes rest(self)


cpdef int write_number(Buffer out, uint64_t value) except -1
cpdef int write_chunk(Buffer out, data) except -1
cdef int require(bint holds, str what) except -1
