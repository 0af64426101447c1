from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memset

from gzdvcf.codecs.bits cimport GOLDEN, mix_hash
from gzdvcf.vcf.buffer cimport Buffer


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


cdef struct Mixing:
    bint decoding
    uint32_t low
    uint32_t high
    uint32_t window
    uint8_t* at
    uint8_t* end
    const Curves* curves
    uint32_t* table
    int line_shift
    int inputs
    int learning_rate
    uint32_t contexts[MAX_INPUTS]
    uint32_t* lines[MAX_INPUTS]
    int32_t weights[WEIGHT_SETS][MAX_INPUTS][CONFIDENCES]


cdef class Mixer:
    cdef Mixing state
    cdef Buffer table
    cdef Buffer coded

    cdef int make_room(self) except -1
    cdef bytes finish(self)


cdef inline void select_lines(Mixing* m, int count, uint32_t group) noexcept:
    """Point the first `count` inputs at the counters of `group` in their contexts."""
    cdef int i
    cdef uint32_t check
    cdef uint32_t* line
    for i in range(count):
        check = mix_hash(m.contexts[i], group)
        line = m.table + <size_t>((check * GOLDEN) >> m.line_shift) * LINE_WORDS
        if line[0] != check:
            memset(line, 0, LINE_WORDS * 4)
            line[0] = check
        m.lines[i] = line


cdef inline uint8_t next_byte(Mixing* m) noexcept:
    """Past the end come zeros, which the encoder therefore leaves out."""
    if m.at == m.end:
        return 0
    m.at += 1
    return (m.at - 1)[0]


cdef inline int code_with_odds(Mixing* m, int bit, uint32_t chance_of_one) noexcept:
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


cdef inline int code_bit(Mixing* m, int weight_set, int node, int bit) noexcept:
    """Encode `bit`, or decode one, from counter `node` of each input's line. Returns the bit.

    A counter is a 24-bit chance of a one above an 8-bit count. Input 0 gives the base logit, and each
    other input its difference from that, so that one which has seen nothing changes nothing.
    """
    cdef const Curves* curves = m.curves
    cdef int32_t logits[MAX_INPUTS]
    cdef int32_t* weights[MAX_INPUTS]
    cdef int32_t base = 0, error, chance, estimate
    cdef int64_t total = 0
    cdef uint32_t counter, count
    cdef int i, inputs = m.inputs
    for i in range(inputs):
        counter = m.lines[i][node]
        count = counter & 255
        logits[i] = (curves.stretch[counter >> 20] - base) & -<int32_t>(count != 0)
        if i == 0:
            base = logits[0]
        weights[i] = &m.weights[weight_set][i][curves.confidence[count]]
        total += <int64_t>weights[i][0] * logits[i]
    total = min(max(total >> 16, -LOGIT_LIMIT), LOGIT_LIMIT)
    chance = curves.squash[total + LOGIT_LIMIT]
    bit = code_with_odds(m, bit, chance)
    error = (((bit << 16) - chance) * m.learning_rate) >> 4
    for i in range(inputs):
        weights[i][0] += (logits[i] * error + 32768) >> 16
        counter = m.lines[i][node]
        count = counter & 255
        # A new counter starts from what the mixture believed.
        estimate = <int32_t>(counter >> 8) if count else chance << 8
        estimate += <int32_t>((<int64_t>((-bit & 0xFFFFFF) - estimate) * curves.rate[count]) >> 16)
        m.lines[i][node] = <uint32_t>estimate << 8 | (count + (count < COUNT_LIMIT))
    return bit
