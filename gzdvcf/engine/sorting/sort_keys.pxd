from libc.stdint cimport int64_t


cdef struct Key:
    int64_t rank
    int64_t pos
    int64_t ordinal
