from libc.stdint cimport int32_t, uint32_t

from gzdvcf.buffers.bits cimport bit_length
from gzdvcf.buffers.buffer cimport Buffer


# Operands that are not another stream. The last two are the stream's own earlier values.
cpdef enum:
    LANE = 0
    ROW = 1
    ABOVE = 2
    LEFT = 3
    FIRST_STREAM = 4

# Grains: how finely a context tells values apart. Grain g from 1 to 6 keeps g leading bits.
cpdef enum:
    ZERO_TEST = 0
    FINEST = 6
    EXACT = 7


cdef class Context:
    # A class (one byte) or a hash (four) for each value, from operands that are known beforehand.
    cdef Buffer outer
    cdef int classes
    # ABOVE, LEFT, or 0 if the stream's own past plays no part.
    cdef int own
    cdef int own_grain


cdef inline uint32_t leading_bits(uint32_t value, int kept) noexcept:
    """A short code for a value: itself if it is small, and else its length and first `kept` bits."""
    cdef int dropped = max(bit_length(value) - kept, 0)
    return (dropped << (kept - 1)) + (value >> dropped)


cdef inline uint32_t coarsen(int32_t value, int grain) noexcept:
    """The value as a context of this grain sees it."""
    if grain == ZERO_TEST:
        return value != 0
    if grain == EXACT:
        return value
    return 2 * leading_bits(-value if value < 0 else value, grain) - (value < 0)


cdef inline int32_t own_mask(Context context, int32_t lane_mask) noexcept:
    """The mask that takes a cell to the lane in which the context keeps the stream's own past.

    The value to the left is the one above it, in a grid whose lanes are all one.
    """
    return lane_mask if context.own == ABOVE else 0
