from libc.stdint cimport int32_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.scratch cimport Scratch
from gzdvcf.codecs.coders.alphabet cimport Spelling
from gzdvcf.codecs.predictors.context cimport Context
from gzdvcf.codecs.stream cimport SupportData
from gzdvcf.codecs.varint cimport Unread


cdef enum:
    MAX_TABLES = 4096


cdef int table_count(const Spelling* spelling, const Context* context) noexcept nogil
cdef int32_t* pair_places(
    const Spelling* spelling, const Context* context, const SupportData* support, Scratch* scratch
) except NULL nogil
cdef int encode_rans(
    const Spelling* spelling, const Context* context, const SupportData* support, bint is_wide, Buffer side,
    Buffer payload, Scratch* scratch
) except -1 nogil
cdef int decode_rans(
    Unread side, Unread payload, const Context* context, const SupportData* support, bint is_wide,
    int32_t* out,
    Scratch* scratch
) except -1 nogil
