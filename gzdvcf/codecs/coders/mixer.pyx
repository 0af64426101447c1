"""A binary arithmetic coder driven by a mixture of contexts, in integers alone.

One routine both encodes and decodes, so the two cannot drift apart. The models that choose the contexts
are in mixed_text and mixed_integers.
"""

from gzdvcf.buffers.bits cimport bit_length
from gzdvcf.buffers.buffer cimport room
from gzdvcf.buffers.scratch cimport take_zeros
from gzdvcf.codecs.varint cimport require


cdef enum:
    MAX_LINE_BITS = 18
    # A decision writes at most four bytes, and no symbol takes over 80 decisions.
    SYMBOL_ROOM = 512

cdef Curves curves


cdef void fill_curves() noexcept:
    """Tabulate the logistic curve, its inverse, and a counter's rate and confidence by its count."""
    cdef uint64_t one = <uint64_t>1 << 32
    cdef uint64_t decay = one
    # exp(-1/256), as a fraction of 2**32.
    cdef uint64_t step = one - 16744491
    cdef int logit, i
    for logit in range(LOGIT_LIMIT + 1):
        curves.squash[LOGIT_LIMIT + logit] = min(<int>((one << 16) // (one + decay)), 65535)
        curves.squash[LOGIT_LIMIT - logit] = 65536 - curves.squash[LOGIT_LIMIT + logit]
        decay = (decay * step) >> 32
    logit = -LOGIT_LIMIT
    for i in range(4096):
        while curves.squash[LOGIT_LIMIT + logit] < 16 * i + 8:
            logit += 1
        curves.stretch[i] = logit
    for i in range(COUNT_LIMIT + 1):
        curves.rate[i] = 131072 // (2 * i + 3)
        curves.confidence[i] = min(bit_length(i), CONFIDENCES - 1)


fill_curves()


cdef int start_mixing(
    Mixing* m, int inputs, Py_ssize_t symbols, int count_limit, const Unread* coded, Scratch* scratch
) except -1 nogil:
    """Start a decoder of `coded`, or if that is NULL an encoder, for about `symbols` symbols.

    The lower the `count_limit`, the sooner a counter forgets.
    """
    cdef int line_bits = max(min(bit_length(min(symbols, 1 << 20) * inputs) + 3, MAX_LINE_BITS), 8)
    cdef size_t table = <size_t>take_zeros(scratch, (4 * LINE_WORDS << line_bits) + 64)
    memset(m, 0, sizeof(Mixing))
    m.table, m.line_shift = <uint32_t*>((table + 63) & ~<size_t>63), 32 - line_bits
    m.curves, m.inputs, m.count_limit, m.high = &curves, inputs, count_limit, 0xFFFFFFFFU
    cdef int weight_set, i, confidence, _
    for weight_set in range(WEIGHT_SETS):
        for i in range(inputs):
            for confidence in range(CONFIDENCES):
                m.weights[weight_set][i][confidence] = 98304 // (inputs + 1)
    if coded != NULL:
        m.decoding, m.at, m.end = True, <uint8_t*>coded.at, <uint8_t*>coded.end
        for _ in range(4):
            m.window = m.window << 8 | next_byte(m)
    return 0


cdef int make_room(Mixing* m, Buffer out) except -1 nogil:
    """Reserve room in `out` for one more symbol, or check that input remains. Call it before each."""
    # The window runs three bytes ahead of the last one written, so more means that the count is a lie.
    if m.decoding:
        return require(m.overrun <= 3, "mixed data is cut short")
    if m.end - m.at < SYMBOL_ROOM:
        if m.at != NULL:
            out.size = m.at - <uint8_t*>out.data
        m.at = <uint8_t*>room(out, 2 * SYMBOL_ROOM)
        m.end = <uint8_t*>out.data + out.capacity
    return 0


cdef int finish_mixing(Mixing* m, Buffer out) except -1 nogil:
    """End an encoder's bytes. `low` and `high` differ in their top byte, so one more byte settles it."""
    make_room(m, out)
    m.at[0] = m.high >> 24
    out.size = m.at + 1 - <uint8_t*>out.data
    return 0
