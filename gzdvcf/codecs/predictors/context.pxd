from libc.stdint cimport int32_t, uint16_t, uint32_t

from gzdvcf.buffers.bits cimport bit_length
from gzdvcf.codecs.predictors.operands cimport Operands
from gzdvcf.codecs.recipe cimport ABOVE, EXACT, ZERO_TEST, Clues
from gzdvcf.codecs.stream cimport SupportData, lane_mask


# What some clues say of each value of a stream. The outer ones, which are known beforehand, give it a class
# or a hash. Those are NULL if there is no such clue.
cdef struct Context:
    const uint16_t* classes
    int class_count
    const uint32_t* hashes
    # ABOVE, LEFT, or 0 if the stream's own past plays no part.
    int own
    int own_grain


cdef int classify(Operands* operands, const Clues* clues, Context* context) except -1 nogil
cdef int hash_clues(Operands* operands, const Clues* clues, Context* context) except -1 nogil


cdef inline uint32_t leading_bits(uint32_t value, int kept) noexcept nogil:
    """A short code for a value: itself if it is small, and else its length and first `kept` bits."""
    cdef int dropped = max(bit_length(value) - kept, 0)
    return (dropped << (kept - 1)) + (value >> dropped)


cdef inline uint32_t coarsen(int32_t value, int grain) noexcept nogil:
    """The value as a context of this grain sees it."""
    if grain == ZERO_TEST:
        return value != 0
    if grain == EXACT:
        return value
    return 2 * leading_bits(-value if value < 0 else value, grain) - (value < 0)


cdef inline int32_t own_mask(const Context* context, const SupportData* support) noexcept nogil:
    """The mask that takes a cell to the lane in which the context keeps the stream's own past.

    The value to the left is the one above it, in a grid whose lanes are all one.
    """
    return lane_mask(support) if context.own == ABOVE else 0
