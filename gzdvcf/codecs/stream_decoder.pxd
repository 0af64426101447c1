from gzdvcf.codecs.section cimport SectionReader, Text
from gzdvcf.codecs.stream cimport Stream


cdef class Allowance:
    cdef Py_ssize_t left

    cpdef spend(self, Py_ssize_t units)


cdef class StreamDecoder:
    cdef readonly SectionReader section
    cdef readonly Allowance allowance
    cdef StreamDecoder sites
    # The number of this grid's first stream, which follows those of `sites`.
    cdef Py_ssize_t first
    cdef list entries
    cdef list other_grids

    cpdef bytes unpack(self, Text text)
    cpdef Py_ssize_t read(self, find_support, Py_ssize_t after=*) except -1
    cpdef start(self, Py_ssize_t number)
    cpdef Stream stream(self, Py_ssize_t number)
