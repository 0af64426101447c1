"""A stream that is mostly one value, as the gaps between its exceptions and then their values."""

from libc.stdint cimport int32_t, uint32_t

from gzdvcf.buffers.bits cimport int_count, ints
from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.codecs.varint cimport Reader, require, write_number

from gzdvcf.codecs.stream import filled


def usual_value(Buffer values not None):
    """The value that most have, if there is such a one, and how many differ from it."""
    cdef const int32_t* known = ints(values)
    cdef Py_ssize_t i, count = int_count(values)
    cdef int32_t usual = 0, lead = 0, exceptions = 0
    # Boyer and Moore's majority vote, on a sample.
    for i in range(min(count, 63)):
        if lead == 0:
            usual = known[i * count // min(count, 63)]
        lead += 1 if known[i * count // min(count, 63)] == usual else -1
    for i in range(count):
        exceptions += known[i] != usual
    return usual, exceptions


def encode_sparse(Buffer values not None, int32_t usual):
    """As varints: the gap before each value that is not `usual`, and then those values."""
    cdef Buffer gaps = Buffer(), exceptions = Buffer()
    cdef const int32_t* known = ints(values)
    cdef Py_ssize_t first, i, after_last = 0, count = int_count(values)
    cdef int32_t differs
    for first in range(0, count, 32):
        differs = first + 32 > count
        if not differs:
            for i in range(32):
                differs |= known[first + i] ^ usual
        for i in range(first, min(first + 32, count) if differs else first):
            if known[i] != usual:
                write_number(gaps, i - after_last)
                write_number(exceptions, <uint32_t>known[i])
                after_last = i + 1
    gaps.extend(exceptions)
    return gaps


def decode_sparse(Reader reader not None, int32_t usual, Py_ssize_t exceptions, Py_ssize_t count):
    """Undo `encode_sparse`, for a stream of `count` values."""
    cdef Buffer values = filled(count, usual), gaps = reader.numbers(exceptions)
    cdef Py_ssize_t i, at = -1
    for i in range(exceptions):
        at += 1 + <Py_ssize_t><uint32_t>ints(gaps)[i]
        require(at < count, "an exception lies past the end of its stream")
        ints(values)[at] = reader.number(0xFFFFFFFFU)
    return values
