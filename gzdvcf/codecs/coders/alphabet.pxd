from libc.stdint cimport int32_t, uint32_t, uint8_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.scratch cimport Scratch
from gzdvcf.codecs.varint cimport Unread


cdef enum:
    MAX_LETTERS = 256
    # A stream of twice this is tallied at intervals. That is more than any probe, whose counts must be exact.
    TALLIED_VALUES = 1 << 14


# The letters of a stream. Letter k stands for bases[k] plus a number of widths[k] raw bits.
cdef struct Alphabet:
    int size
    uint32_t bases[MAX_LETTERS]
    uint8_t widths[MAX_LETTERS]


# Values spelled in an alphabet that was chosen for them. The counts are exact only for a probe.
cdef struct Spelling:
    Alphabet alphabet
    const int32_t* values
    const uint8_t* letters
    Py_ssize_t count
    uint32_t counts[MAX_LETTERS]
    Py_ssize_t raw_bit_count


cdef int spell(
    Spelling* spelling, const int32_t* values, Py_ssize_t count, float scale, Scratch* scratch
) except -1 nogil
cdef int write_alphabet(const Alphabet* alphabet, Buffer out) except -1 nogil
cdef int read_alphabet(Alphabet* alphabet, Unread* side) except -1 nogil
cdef int group_letters(const Alphabet* alphabet, int grain, uint8_t* groups) noexcept nogil
cdef Py_ssize_t pack_raw_bits(const Spelling* spelling, char* out) noexcept nogil
cdef int expand(const Alphabet* alphabet, int32_t* letters, Py_ssize_t count, Unread raw_bits) except -1 nogil
