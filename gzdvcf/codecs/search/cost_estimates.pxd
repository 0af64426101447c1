from libc.stdint cimport int32_t, uint16_t, uint32_t

from gzdvcf.buffers.scratch cimport Scratch
from gzdvcf.codecs.coders.alphabet cimport Spelling
from gzdvcf.codecs.predictors.context cimport Context
from gzdvcf.codecs.stream cimport SupportData


# What estimates from one probe share.
cdef struct Estimating:
    const SupportData* probe
    # How many cells of the whole stream each of the probe's stands for.
    float scale
    Scratch* scratch
    # The first `cleared` are all zero between estimates.
    uint16_t* pair_counts
    int cleared


# Tries keys for recalling the values of one probe.
cdef struct Recalling:
    Estimating* estimating
    const int32_t* values
    # What each value is coded as if it is not recalled, and at what cost.
    const int32_t* misses
    int32_t* costs
    uint32_t* slots
    int slot_bits
    uint32_t generation


cdef int start_estimating(
    Estimating* e, const SupportData* probe, float scale, Scratch* scratch
) except -1 nogil
cdef float coded_bits(Estimating* e, const Spelling* spelling, const Context* context) except -1 nogil
cdef int start_recalling(
    Recalling* r, Estimating* e, const int32_t* values, const Spelling* misses
) except -1 nogil
cdef float recall_saving(Recalling* r, const Context* key) except? -1 nogil
cdef const int32_t* recalled_symbols(Recalling* r, const Context* key) except NULL nogil
