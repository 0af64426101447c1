"""Linear prediction: a value is stored as what is left after a weighted sum of known values."""

from libc.stdint cimport int32_t, int64_t

from gzdvcf.buffers.bits cimport int_count, ints, new_ints, unzigzag, zeroed_ints, zigzag
from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.codecs.stream cimport Support


def add_weighted(Buffer values not None, Buffer operand not None, int32_t weight, int32_t sign):
    """`values + sign * round(operand * weight / UNIT)`. Each term is rounded alone, so it can be undone."""
    cdef Py_ssize_t i, count = int_count(values)
    cdef Buffer result = new_ints(count)
    cdef int32_t* out = ints(result)
    cdef const int32_t* known = ints(values)
    cdef const int32_t* term = ints(operand)
    if weight == UNIT or weight == -UNIT:
        if (weight > 0) == (sign > 0):
            for i in range(count):
                out[i] = known[i] + term[i]
        else:
            for i in range(count):
                out[i] = known[i] - term[i]
    else:
        for i in range(count):
            out[i] = known[i] + sign * <int32_t>((<int64_t>term[i] * weight + UNIT // 2) >> 16)
    return result


def fold(Buffer values not None, int32_t centre):
    """Distances from `centre`, as 0, -1, 1, -2, ... become 0, 1, 2, 3, ..."""
    cdef Py_ssize_t i, count = int_count(values)
    cdef Buffer result = new_ints(count)
    cdef int32_t* out = ints(result)
    cdef const int32_t* known = ints(values)
    for i in range(count):
        out[i] = zigzag(known[i] - centre)
    return result


def unfold(Buffer values not None, int32_t centre):
    """Undo `fold`, in place."""
    cdef int32_t* known = ints(values)
    cdef Py_ssize_t i
    for i in range(int_count(values)):
        known[i] = unzigzag(known[i]) + centre


def accumulate(Buffer values not None, Support support not None):
    """Undo `changes`, in place."""
    cdef Buffer last = zeroed_ints(1 << support.shift)
    cdef int32_t* above = ints(last)
    cdef int32_t* known = ints(values)
    cdef const int32_t* cells = ints(support.cells)
    cdef int32_t mask = support.lane_mask()
    cdef Py_ssize_t i
    for i in range(support.count):
        above[cells[i] & mask] += known[i]
        known[i] = above[cells[i] & mask]
