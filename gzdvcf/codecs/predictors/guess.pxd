from libc.stdint cimport int32_t, uint32_t

from gzdvcf.buffers.bits cimport GOLDEN, mix_hash
from gzdvcf.codecs.predictors.context cimport coarsen
from gzdvcf.codecs.predictors.operands cimport Operands
from gzdvcf.codecs.recipe cimport Recipe


# Good for one pass over one stream, whose values must be below 2**32 - 2.
cdef struct Guessing:
    # Each 0 or 1. Together they say how many symbols stand for a right guess.
    uint32_t recalls
    uint32_t expects_fresh
    uint32_t fresh
    uint32_t* memory
    int memory_shift
    const uint32_t* keys
    bint has_own
    int own_grain
    int32_t own_mask
    const int32_t* cells
    uint32_t* own_past


cdef int start_guessing(Guessing* g, Operands* operands, const Recipe* recipe) except -1 nogil
cdef const int32_t* guess(
    Operands* operands, const Recipe* recipe, const int32_t* residuals
) except NULL nogil
cdef int undo_guessing(Operands* operands, const Recipe* recipe, int32_t* symbols) except -1 nogil


cdef inline uint32_t* recall_slot(const Guessing* g, Py_ssize_t i) noexcept nogil:
    """The slot that holds the value last seen with the key of cell `i`."""
    cdef uint32_t key = g.keys[i] if g.keys != NULL else 0
    if g.has_own:
        key = mix_hash(key, coarsen(g.own_past[g.cells[i] & g.own_mask], g.own_grain))
    return g.memory + ((key * GOLDEN) >> g.memory_shift)


cdef inline uint32_t symbol_for(const Guessing* g, uint32_t recalled, uint32_t value) noexcept nogil:
    """The symbol of a value: one of the lowest for a right guess, and else the value moved past those."""
    cdef uint32_t symbol = value + g.recalls + g.expects_fresh
    symbol = g.recalls if g.expects_fresh & (value == g.fresh) else symbol
    return symbol & ((g.recalls & (value == recalled)) - 1)


cdef inline uint32_t value_for(const Guessing* g, uint32_t recalled, uint32_t symbol) noexcept nogil:
    """Undo `symbol_for`."""
    cdef uint32_t value = symbol - g.recalls - g.expects_fresh
    value = g.fresh if g.expects_fresh & (symbol == g.recalls) else value
    return value ^ ((value ^ recalled) & -<uint32_t>(symbol < g.recalls))


cdef inline void remember(Guessing* g, Py_ssize_t i, uint32_t* slot, uint32_t value) noexcept nogil:
    """Take the value of cell `i` into the guesses for later cells."""
    slot[0] = value
    g.fresh += value == g.fresh
    if g.has_own:
        g.own_past[g.cells[i] & g.own_mask] = value
