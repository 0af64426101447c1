from libc.stdint cimport int32_t, uint32_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.codecs.varint cimport Unread


cdef extern from *:
    # Where negative values start, when they are read without a sign.
    const uint32_t NEGATIVE "0x80000000u"

# Coders. WIDE is rANS with more states.
cdef enum:
    SPARSE = 0
    RANS = 1
    MIXED = 2
    WIDE = 3

# Operands. ABOVE and LEFT are the stream's own earlier values.
cdef enum:
    LANE = 0
    ROW = 1
    ABOVE = 2
    LEFT = 3
    FIRST_SOURCE = 4

# How a stream may look at another: any sum of these.
cdef enum:
    VALUE = 0
    CHANGE = 1
    NEXT = 2
    VIEWS = 4

# Grains: how finely a context tells values apart. Grain g from 1 to 6 keeps g leading bits.
cdef enum:
    ZERO_TEST = 0
    FINEST = 6
    EXACT = 7

cdef enum:
    # A weight of one.
    UNIT = 1 << 16
    MAX_TERMS = 8
    MAX_CLUES = 8
    MAX_CONTEXTS = 10
    MAX_SOURCES = MAX_TERMS + MAX_CLUES * (1 + MAX_CONTEXTS)


cdef struct Term:
    int32_t operand
    int32_t weight


cdef struct Clue:
    int32_t operand
    int32_t grain


# One context. Only its last clue may be the stream's own past.
cdef struct Clues:
    int32_t count
    Clue items[MAX_CLUES]


# The steps that predict a stream, from the top down as the encoder takes them, and its coder.
cdef struct Recipe:
    bint delta
    int32_t term_count
    Term terms[MAX_TERMS]
    bint folds
    int32_t centre
    bint fresh
    bint recalls
    Clues key
    int32_t coder
    int32_t context_count
    Clues contexts[MAX_CONTEXTS]


# The earlier streams that operands may name. Each is known by how many streams lie between it and this one.
cdef struct Sources:
    int32_t count
    int32_t backs[MAX_SOURCES]


cdef int write_recipe(Buffer out, const Recipe* recipe, const Sources* sources) except -1 nogil
cdef int read_recipe(Unread* stored, Py_ssize_t earlier, Recipe* recipe, Sources* sources) except -1 nogil
cdef void renumber_sources(Recipe* recipe, const Sources* places) noexcept nogil


cdef inline int32_t source_operand(int source, int view) noexcept nogil:
    return FIRST_SOURCE + source * VIEWS + view


cdef inline bint is_own(int32_t operand) noexcept nogil:
    return operand == ABOVE or operand == LEFT


cdef inline int source_at(Sources* sources, int32_t back) noexcept nogil:
    """The place among the sources of the stream that lies so far back, which is added if need be."""
    cdef int source
    for source in range(sources.count):
        if sources.backs[source] == back:
            return source
    sources.backs[sources.count] = back
    sources.count += 1
    return sources.count - 1
