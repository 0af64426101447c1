"""A binary arithmetic coder driven by a mixture of contexts, in integers alone.

One routine both encodes and decodes, so the two cannot drift apart. The models that choose the contexts
are in mixed_text and mixed_integers.
"""

from gzdvcf.buffers.bits cimport bit_length, zeroed_ints
from gzdvcf.buffers.buffer cimport room
from gzdvcf.codecs.varint cimport require


cdef enum:
    MAX_LINE_BITS = 18
    # A decision writes at most four bytes, and no symbol takes over 80 decisions.
    SYMBOL_ROOM = 512

cdef Curves curves
cdef bint curves_ready = False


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


cdef class Mixer:
    """The coder's state, counters and weights, for one stream or one text."""

    def __cinit__(self, int inputs, Py_ssize_t symbols, int count_limit, bytes coded=None):
        """An encoder, or with `coded` a decoder, for about `symbols` symbols.

        The lower the `count_limit`, the sooner a counter forgets.
        """
        global curves_ready
        if not curves_ready:
            fill_curves()
            curves_ready = True
        cdef Mixing* m = &self.state
        cdef int line_bits = min(bit_length(min(symbols, 1 << 20) * inputs) + 3, MAX_LINE_BITS)
        line_bits = max(line_bits, 8)
        self.table = zeroed_ints(LINE_WORDS << line_bits)
        # The buffer's slack pays for aligning to a cache line.
        m.table = <uint32_t*>((<size_t>self.table.data + 63) & ~<size_t>63)
        memset(self.table.data + self.table.size, 0, 64)
        m.line_shift = 32 - line_bits
        m.curves = &curves
        m.inputs = inputs
        m.count_limit = count_limit
        m.low = 0
        m.high = ~m.low
        cdef int weight_set, i, confidence
        for weight_set in range(WEIGHT_SETS):
            for i in range(inputs):
                for confidence in range(CONFIDENCES):
                    m.weights[weight_set][i][confidence] = 98304 // (inputs + 1)
        self.coded = Buffer()
        m.decoding = coded is not None
        if m.decoding:
            self.coded.extend(coded)
        m.at = <uint8_t*>self.coded.data
        m.end = m.at + self.coded.size
        for _ in range(4):
            m.window = m.window << 8 | next_byte(m)

    cdef int make_room(self) except -1:
        """Reserve output for one more symbol, or check that input remains. Call it before each."""
        cdef Mixing* m = &self.state
        # The window runs three bytes ahead of the last one written, so more means that the count is a lie.
        if m.decoding and m.overrun > 3:
            require(False, "mixed data is cut short")
        if not m.decoding and m.end - m.at < SYMBOL_ROOM:
            self.coded.size = m.at - <uint8_t*>self.coded.data
            m.at = <uint8_t*>room(self.coded, 2 * SYMBOL_ROOM)
            m.end = <uint8_t*>self.coded.data + self.coded.capacity
        return 0

    cdef bytes finish(self):
        """The encoder's bytes. `low` and `high` differ in their top byte, so one more byte settles it."""
        self.make_room()
        self.state.at[0] = self.state.high >> 24
        return self.coded.data[:self.state.at + 1 - <uint8_t*>self.coded.data]
