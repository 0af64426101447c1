from libc.stdint cimport int32_t

from gzdvcf.buffers.scratch cimport Scratch
from gzdvcf.codecs.recipe cimport FIRST_SOURCE, MAX_SOURCES, VIEWS, Recipe
from gzdvcf.codecs.stream cimport StreamData, SupportData


cdef struct Operands:
    SupportData* support
    const StreamData* sources
    # Whether the support is a probe. Changes are then taken among its own cells, which is quicker.
    bint is_probe
    Scratch* scratch
    const int32_t* known[FIRST_SOURCE + VIEWS * MAX_SOURCES]


cdef void start_operands(
    Operands* operands, SupportData* support, const StreamData* sources, Scratch* scratch
) noexcept nogil
cdef const int32_t* values_of(Operands* operands, int32_t operand) except NULL nogil
cdef const int32_t* seen_from(
    SupportData* support, StreamData source, int offset, Scratch* scratch
) except NULL nogil
cdef int take_changes(
    const int32_t* values, const SupportData* support, int32_t* out, Scratch* scratch
) except -1 nogil
cdef void add_term(
    const int32_t* values, const int32_t* term, int32_t weight, int32_t sign, Py_ssize_t count, int32_t* out
) noexcept nogil
cdef const int32_t* residuals_of(
    Operands* operands, const Recipe* recipe, const int32_t* values
) except NULL nogil
cdef int restore_values(Operands* operands, const Recipe* recipe, int32_t* residuals) except -1 nogil
