from libc.stdint cimport int32_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.codecs.predictors.operands cimport Operands
from gzdvcf.codecs.recipe cimport Recipe
from gzdvcf.codecs.varint cimport Unread


cdef int encode_mixed(
    Operands* operands, const Recipe* recipe, const int32_t* residuals, const int32_t* symbols, Buffer side,
    Buffer payload
) except -1 nogil
cdef int decode_mixed(
    Operands* operands, const Recipe* recipe, Unread side, Unread payload, int32_t* out
) except -1 nogil
