"""A stream that is mostly one value, as the gaps between its exceptions and then their values."""

from libc.stdint cimport int32_t, uint32_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.scratch cimport Scratch, take_ints
from gzdvcf.codecs.varint cimport Unread, read_number, require, write_number


cdef struct Majority:
    # The value that most have, if there is such a one, and how many differ from it.
    int32_t usual
    Py_ssize_t exceptions


cdef inline Majority majority_of(const int32_t* values, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t i, voters = min(count, 63)
    cdef Py_ssize_t step = count // voters if count else 0
    cdef int32_t usual = 0, lead = 0, exceptions = 0
    # Boyer and Moore's majority vote, on a sample.
    for i in range(voters):
        usual = usual if lead else values[i * step]
        lead += 1 if values[i * step] == usual else -1
    for i in range(count):
        exceptions += values[i] != usual
    return Majority(usual, exceptions)


cdef inline int encode_sparse(
    const int32_t* values, Py_ssize_t count, Majority majority, Buffer out, Scratch* scratch
) except -1 nogil:
    """Append, as numbers, the gap before each exception, and then the exceptions."""
    cdef int32_t* places = take_ints(scratch, majority.exceptions + 1)
    cdef Py_ssize_t first, i, found = 0
    cdef int32_t differs
    for first in range(0, count, 32):
        differs = first + 32 > count
        if not differs:
            for i in range(32):
                differs |= values[first + i] ^ majority.usual
        for i in range(first, min(first + 32, count) if differs else first):
            places[found] = i
            found += values[i] != majority.usual
    for i in range(found):
        write_number(out, places[i] - (places[i - 1] + 1 if i else 0))
    for i in range(found):
        write_number(out, <uint32_t>values[places[i]])
    return 0


cdef inline int decode_sparse(Unread text, Majority majority, Py_ssize_t count, int32_t* out) except -1 nogil:
    """Undo `encode_sparse`."""
    cdef Unread gaps = text
    cdef Py_ssize_t i, _, at = -1
    for i in range(count):
        out[i] = majority.usual
    for _ in range(majority.exceptions):
        read_number(&text, 0xFFFFFFFFU)
    for _ in range(majority.exceptions):
        at += 1 + read_number(&gaps, 0xFFFFFFFFU)
        require(at < count, "an exception lies past the end of its stream")
        out[at] = read_number(&text, 0xFFFFFFFFU)
    return 0
