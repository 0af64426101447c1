from libc.stdint cimport uint32_t, uint8_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.codecs.varint cimport Reader


cdef enum:
    MAX_LETTERS = 256


cdef class Alphabet:
    # Letter k stands for bases[k] plus a number of widths[k] raw bits.
    cdef int size
    cdef uint32_t bases[MAX_LETTERS]
    cdef uint8_t widths[MAX_LETTERS]

    cdef int write(self, Buffer out) except -1
    cdef int read(self, Reader reader) except -1
    cdef int own_classes(self, int grain, uint8_t* classes) noexcept
    cdef Buffer expand(self, Buffer letters, Buffer raw_bits)


cdef class Spelling:
    cdef Alphabet alphabet
    cdef Buffer letters
    cdef Buffer values
    cdef uint32_t counts[MAX_LETTERS]
    cdef Py_ssize_t raw_bit_count

    cdef Buffer raw_bits(self)
