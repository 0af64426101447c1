"""Contexts: what is known about a value before it is decoded, boiled down to a class or a hash."""

from libc.string cimport memcpy, memset

from gzdvcf.buffers.bits cimport GOLDEN, hot_loop, mix_hash
from gzdvcf.buffers.scratch cimport Scratch, release, take
from gzdvcf.codecs.predictors.operands cimport values_of
from gzdvcf.codecs.recipe cimport is_own


cdef enum:
    MAX_CLASSES = 256
    UNMET = 0xFFFF


# For `mix_hash` of many values at once. Given the constant, GCC multiplies vectors by many shifts.
cdef uint32_t hash_multiplier = GOLDEN


cdef int start_context(const Clues* clues, Context* context) noexcept nogil:
    """Make a context of any own clue, and give the number of the others."""
    context[0] = Context(NULL, 1, NULL, 0, 0)
    if clues.count and is_own(clues.items[clues.count - 1].operand):
        context.own = clues.items[clues.count - 1].operand
        context.own_grain = clues.items[clues.count - 1].grain
    return clues.count - (context.own != 0)


cdef int hash_clues(Operands* operands, const Clues* clues, Context* context) except -1 nogil:
    """The clues as a context of hashes, for the mixer and for recall."""
    cdef int i, outer = start_context(clues, context)
    cdef Py_ssize_t count = operands.support.count
    cdef uint32_t* hashes = <uint32_t*>take(operands.scratch, 4 * count) if outer else NULL
    for i in range(outer):
        mix_in(hashes, i == 0, values_of(operands, clues.items[i].operand), clues.items[i].grain, count)
    context.hashes = hashes
    return 0


cdef hot_loop mix_in(
    uint32_t* hashes, bint is_first, const int32_t* values, int grain, Py_ssize_t count
) noexcept nogil:
    cdef uint32_t product, multiplier = hash_multiplier
    cdef Py_ssize_t i
    if grain == EXACT:
        for i in range(count):
            product = ((0 if is_first else hashes[i]) + values[i] + 1) * multiplier
            hashes[i] = product ^ (product >> 15)
    else:
        for i in range(count):
            hashes[i] = mix_hash(0 if is_first else hashes[i], coarsen(values[i], grain))


cdef int classify(Operands* operands, const Clues* clues, Context* context) except -1 nogil:
    """The clues as a context of classes, which choose a table of rANS. No grain is EXACT.

    SPEC.md ranks the values of each clue, and then each pair. While there are too few for a rank to be
    capped, ranks tell apart just what codes do, so only the last ranking is needed.
    """
    cdef int i, outer = start_context(clues, context)
    if not outer:
        return 0
    cdef Scratch* scratch = operands.scratch
    cdef Py_ssize_t k, count = operands.support.count
    cdef uint16_t* codes = <uint16_t*>take(scratch, 2 * count)
    cdef void* mark = scratch.taken
    cdef uint16_t* more = <uint16_t*>take(scratch, 2 * count) if outer > 1 else NULL
    cdef int variety, more_variety
    coarsen_all(values_of(operands, clues.items[0].operand), clues.items[0].grain, count, codes, &variety)
    for i in range(1, outer):
        coarsen_all(
            values_of(operands, clues.items[i].operand), clues.items[i].grain, count, more, &more_variety
        )
        if variety > MAX_CLASSES:
            variety = rank(codes, count, variety, scratch)
        if more_variety > MAX_CLASSES:
            more_variety = rank(more, count, more_variety, scratch)
        for k in range(count):
            codes[k] = codes[k] * <uint16_t>more_variety + more[k]
        variety *= more_variety
    context.classes, context.class_count = codes, rank(codes, count, variety, scratch)
    release(scratch, mark)
    return 0


cdef hot_loop coarsen_all(
    const int32_t* values, int grain, Py_ssize_t count, uint16_t* codes, int* variety
) noexcept nogil:
    """Coarsen the values, and note a bound on their codes. A float holds a length and leading bits too."""
    cdef Py_ssize_t i
    cdef uint32_t size, bits, code, most = 0
    cdef float rounded
    if grain == ZERO_TEST:
        for i in range(count):
            codes[i] = values[i] != 0
        variety[0] = 2
        return
    for i in range(count):
        size = -values[i] if values[i] < 0 else values[i]
        # Without the bits that a float lacks room for, it is never rounded up.
        rounded = <int32_t>(size & ~(255 & -<uint32_t>(size >> 24 != 0)))
        memcpy(&bits, &rounded, 4)
        code = ((bits & 0x7FFFFFFF) >> (24 - grain)) - ((125 + grain) << (grain - 1))
        code ^= (code ^ size) & -<uint32_t>(size >> grain == 0)
        code = 2 * code - (values[i] < 0)
        codes[i] = code
        most = max(most, code)
    variety[0] = most + 1


cdef int rank(uint16_t* codes, Py_ssize_t count, int variety, Scratch* scratch) except -1 nogil:
    """Number the codes as they first appear, and give how many numbers that takes.

    Once the classes run out, all later comers share the last.
    """
    cdef uint16_t* numbers = <uint16_t*>memset(take(scratch, 2 * variety), 255, 2 * variety)
    cdef uint16_t number
    cdef Py_ssize_t i
    cdef int met = 0
    for i in range(count):
        number = numbers[codes[i]]
        if number == UNMET:
            met = min(met + 1, MAX_CLASSES)
            number = numbers[codes[i]] = met - 1
        codes[i] = number
    return max(met, 1)
