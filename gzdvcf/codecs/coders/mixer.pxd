from libc.stdint cimport int16_t, int32_t, int64_t, uint16_t, uint32_t, uint64_t, uint8_t
from libc.string cimport memset

from gzdvcf.buffers.bits cimport GOLDEN, bit_length, mix_hash, prefetch
from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.scratch cimport Scratch
from gzdvcf.codecs.varint cimport Unread


cdef enum:
    MAX_INPUTS = 12
    WEIGHT_SETS = 8
    CONFIDENCES = 8
    COUNT_LIMIT = 255
    LOGIT_LIMIT = 3071
    # A line is one cache line: a check word, then the counters of 15 decisions in one context.
    LINE_WORDS = 16


cdef struct Curves:
    uint16_t squash[2 * LOGIT_LIMIT + 1]
    int16_t stretch[4096]
    uint16_t rate[COUNT_LIMIT + 1]
    uint8_t confidence[COUNT_LIMIT + 1]


# The coder's state, counters and weights, for one stream or one text.
cdef struct Mixing:
    bint decoding
    uint32_t low
    uint32_t high
    uint32_t window
    uint8_t* at
    uint8_t* end
    int overrun
    const Curves* curves
    uint32_t* table
    int line_shift
    int inputs
    int count_limit
    uint32_t uses[WEIGHT_SETS]
    uint32_t contexts[MAX_INPUTS]
    uint32_t* lines[MAX_INPUTS]
    int32_t weights[WEIGHT_SETS][MAX_INPUTS][CONFIDENCES]


cdef int start_mixing(
    Mixing* m, int inputs, Py_ssize_t symbols, int count_limit, const Unread* coded, Scratch* scratch
) except -1 nogil
cdef int make_room(Mixing* m, Buffer out) except -1 nogil
cdef int finish_mixing(Mixing* m, Buffer out) except -1 nogil


cdef inline void select_lines(Mixing* m, int count, uint32_t group) noexcept nogil:
    """Point the first `count` inputs at the counters of `group` in their contexts."""
    cdef uint32_t checks[MAX_INPUTS]
    cdef int i
    for i in range(count):
        checks[i] = mix_hash(m.contexts[i], group)
        m.lines[i] = m.table + <size_t>((checks[i] * GOLDEN) >> m.line_shift) * LINE_WORDS
        prefetch(m.lines[i])
    for i in range(count):
        if m.lines[i][0] != checks[i]:
            memset(m.lines[i], 0, LINE_WORDS * 4)
            m.lines[i][0] = checks[i]


cdef inline uint8_t next_byte(Mixing* m) noexcept nogil:
    """The next coded byte. Past the end come zeros, which the encoder therefore leaves out."""
    if m.at == m.end:
        m.overrun += 1
        return 0
    m.at += 1
    return (m.at - 1)[0]


cdef inline int code_with_odds(Mixing* m, int bit, uint32_t chance_of_one) noexcept nogil:
    """Encode `bit`, or decode one, given its chance in 65,536 of being a one. Returns the bit."""
    cdef uint32_t middle = m.low + <uint32_t>((<uint64_t>(m.high - m.low) * chance_of_one) >> 16)
    if m.decoding:
        bit = m.window <= middle
    m.high = middle if bit else m.high
    m.low = m.low if bit else middle + 1
    while (m.low ^ m.high) >> 24 == 0:
        if m.decoding:
            m.window = m.window << 8 | next_byte(m)
        else:
            m.at[0] = m.high >> 24
            m.at += 1
        m.low <<= 8
        m.high = m.high << 8 | 255
    return bit


cdef inline int code_bit(Mixing* m, int weight_set, int node, int bit) noexcept nogil:
    """Encode `bit`, or decode one, from counter `node` of each input's line. Returns the bit.

    A counter is a signed 24-bit lean towards a one above an 8-bit count, so zero has seen nothing.
    """
    cdef const Curves* curves = m.curves
    cdef int32_t logits[MAX_INPUTS]
    cdef int32_t* weights[MAX_INPUTS]
    cdef int32_t counter, count, lean
    cdef int64_t total = 0, error
    cdef int i, inputs = m.inputs, count_limit = m.count_limit
    for i in range(inputs):
        counter = m.lines[i][node]
        logits[i] = curves.stretch[(counter >> 20) + 2048]
        weights[i] = &m.weights[weight_set][i][curves.confidence[counter & 255]]
        total += <int64_t>weights[i][0] * logits[i]
    total = min(max(total >> 16, -LOGIT_LIMIT), LOGIT_LIMIT)
    cdef int32_t chance = curves.squash[total + LOGIT_LIMIT]
    bit = code_with_odds(m, bit, chance)
    # Weights learn quickly at first, and settle as their set is used.
    m.uses[weight_set] += 1
    error = ((bit << 16) - chance) * (96 + (768 >> (bit_length(m.uses[weight_set] >> 6) >> 1)))
    cdef int32_t target = 0x7FFFFF if bit else -0x800000
    for i in range(inputs):
        weights[i][0] += (logits[i] * error + (1 << 21)) >> 22
        counter = m.lines[i][node]
        count, lean = counter & 255, counter >> 8
        lean += (<int64_t>(target - lean) * curves.rate[count]) >> 16
        m.lines[i][node] = <uint32_t>lean << 8 | (count + (count < count_limit))
    return bit
