from libc.stdint cimport int32_t

from gzdvcf.codecs.recipe cimport MAX_SOURCES, Recipe


cdef enum:
    FITTED_VALUES = 128
    MAX_CANDIDATES = 2 * MAX_SOURCES


# A few values of a stream, and what some operands are at the same cells.
cdef struct Fitting:
    int count
    int32_t values[FITTED_VALUES]
    int candidates
    int32_t operands[MAX_CANDIDATES]
    int32_t terms[MAX_CANDIDATES][FITTED_VALUES]


cdef void start_fitting(Fitting* fitting, const int32_t* values, Py_ssize_t count) noexcept nogil
cdef void add_candidate(
    Fitting* fitting, int32_t operand, const int32_t* values, Py_ssize_t count
) noexcept nogil
cdef void fit_terms(const Fitting* fitting, bint any_weight, Recipe* recipe) noexcept nogil
