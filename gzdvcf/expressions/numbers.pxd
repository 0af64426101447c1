from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.columns.typed.field_texts cimport FieldTexts


cdef extern from "<float.h>":
    # Two values that stand for no number. NaN will not do, since a file or a division can give it.
    const double MISSING "(-DBL_MAX)"
    # What follows the last value of a sample whose genotype chose them. No comparison sees it.
    const double FILL "(-DBL_MAX * (1 - DBL_EPSILON))"


cpdef enum Reading:
    INTEGERS
    FLOATS
    ALLELES
    # Of each item between commas, or of the whole cell.
    LENGTHS
    LENGTH


cdef class Numbers:
    # 0 if the record has them once, and else the number of samples.
    cdef readonly Py_ssize_t lanes
    # Set by `evaluate`: `width` values for each lane, and whether they are a list that the record has.
    cdef double* values
    cdef Py_ssize_t width
    cdef bint is_list
    cdef Buffer store

    cdef int evaluate(self, Py_ssize_t row) except -1
    cdef double* resize(self, Py_ssize_t width) except NULL
    cdef int set_all(self, double value) except -1


cdef class CellNumbers:
    cdef FieldTexts texts
    cdef Reading reading
    cdef double dot
    # The values of entry i lie from `starts[i]` up to `starts[i + 1]`.
    cdef const double* values
    cdef const Py_ssize_t* starts
    cdef Buffer value_table, start_table

    cdef int load(self) except -1


cdef Py_ssize_t common_width(Numbers left, Numbers right) except -1


cdef inline bint is_gap(double value) noexcept:
    return (value == MISSING) | (value == FILL)


cdef inline const double* lane_of(Numbers numbers, Py_ssize_t lane) noexcept:
    """The values of a sample, which are the record's if it has them once."""
    return numbers.values + (lane * numbers.width if numbers.lanes else 0)
