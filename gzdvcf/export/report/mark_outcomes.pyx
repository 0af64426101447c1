"""A part's marks as flat arrays."""

import numpy as np

from gzdvcf.buffers.utf8 import to_text
from gzdvcf.dvcf import statuses

from libc.stdint cimport int32_t, uint8_t

from gzdvcf.dvcf.marks cimport (
    KIND_BITS, PRIMARY_ONLY_ROW, Mark, Marks, is_dual, is_single, mark_at, mark_count, xstrand_of,
)
from gzdvcf.dvcf.rendering.link cimport SAME_STRAND


def outcomes_of(Marks marks not None):
    """The statuses and then the reasons, each row's number in them, and whether it changes strand."""
    names = [*statuses.DUAL_STATUSES, *map(to_text, marks.reasons.names), ""]
    numbers, reversals = np.empty(mark_count(marks), np.int32), np.zeros(mark_count(marks), np.uint8)
    cdef int32_t[::1] number = numbers
    cdef uint8_t[::1] is_reversed = reversals
    cdef int32_t no_record = len(names) - 1
    cdef const Mark* mark
    cdef Py_ssize_t row
    for row in range(mark_count(marks)):
        mark = mark_at(marks, row)
        if is_dual(mark):
            number[row], is_reversed[row] = mark.code & KIND_BITS, xstrand_of(mark) != SAME_STRAND
        else:
            number[row] = PRIMARY_ONLY_ROW + mark.name if is_single(mark) else no_record
    return names, numbers, reversals
