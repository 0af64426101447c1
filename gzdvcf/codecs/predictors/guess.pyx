"""Guesses: the value that last came with the same key, and the first id that has not come yet.

A right guess becomes a small symbol, and any other value moves up to make room. So one mechanism covers
a tag that is a function of another, a sample that repeats its previous record, and a dictionary's order.
"""

from libc.string cimport memset

from gzdvcf.buffers.bits cimport GOLDEN, bit_length, hot_loop
from gzdvcf.buffers.scratch cimport release, take_ints, take_zeros
from gzdvcf.codecs.predictors.context cimport Context, hash_clues, own_mask


cdef inline bint is_plain_recall(const Guessing* g) noexcept nogil:
    """Whether the only guess is recall by other streams: the usual case, with loops of its own."""
    return g.keys != NULL and not g.has_own and not g.expects_fresh


cdef int start_guessing(Guessing* g, Operands* operands, const Recipe* recipe) except -1 nogil:
    cdef int memory_bits = min(bit_length(operands.support.count) + 2, 18) if recipe.recalls else 1
    cdef Context key
    memset(g, 0, sizeof(Guessing))
    g.recalls, g.expects_fresh, g.cells = recipe.recalls, recipe.fresh, operands.support.cells
    g.memory, g.memory_shift = <uint32_t*>take_zeros(operands.scratch, 4 << memory_bits), 32 - memory_bits
    if recipe.recalls:
        hash_clues(operands, &recipe.key, &key)
        g.keys, g.has_own, g.own_grain = key.hashes, key.own != 0, key.own_grain
        g.own_mask = own_mask(&key, operands.support)
        g.own_past = <uint32_t*>take_zeros(operands.scratch, 4 * (g.own_mask + 1))
    return 0


cdef const int32_t* guess(
    Operands* operands, const Recipe* recipe, const int32_t* residuals
) except NULL nogil:
    """The symbol of each residual."""
    if not (recipe.fresh or recipe.recalls):
        return residuals
    cdef int32_t* symbols = take_ints(operands.scratch, operands.support.count)
    cdef void* mark = operands.scratch.taken
    cdef Guessing g
    start_guessing(&g, operands, recipe)
    make_guesses(g, <uint32_t*>residuals, operands.support.count, <uint32_t*>symbols)
    release(operands.scratch, mark)
    return symbols


cdef int undo_guessing(Operands* operands, const Recipe* recipe, int32_t* symbols) except -1 nogil:
    """Undo `guess`, in place."""
    cdef Py_ssize_t count = operands.support.count
    cdef Guessing g
    if recipe.recalls:
        start_guessing(&g, operands, recipe)
        if is_plain_recall(&g):
            undo_plain_recall(g, <uint32_t*>symbols, count)
        else:
            undo_guesses(g, <uint32_t*>symbols, count)
    elif recipe.fresh:
        undo_fresh(<uint32_t*>symbols, count)
    return 0


cdef hot_loop make_guesses(Guessing g, const uint32_t* known, Py_ssize_t count, uint32_t* out) noexcept nogil:
    cdef uint32_t* slot
    cdef Py_ssize_t i
    if is_plain_recall(&g):
        for i in range(count):
            slot = g.memory + ((g.keys[i] * GOLDEN) >> g.memory_shift)
            out[i] = (known[i] + 1) & -<uint32_t>(known[i] != slot[0])
            slot[0] = known[i]
    elif not g.recalls:
        for i in range(count):
            out[i] = (known[i] + 1) & -<uint32_t>(known[i] != g.fresh)
            g.fresh += known[i] == g.fresh
    else:
        for i in range(count):
            slot = recall_slot(&g, i)
            out[i] = symbol_for(&g, slot[0], known[i])
            remember(&g, i, slot, known[i])


cdef hot_loop undo_plain_recall(Guessing g, uint32_t* known, Py_ssize_t count) noexcept nogil:
    cdef uint32_t* slot
    cdef Py_ssize_t i
    for i in range(count):
        slot = g.memory + ((g.keys[i] * GOLDEN) >> g.memory_shift)
        known[i] = slot[0] = known[i] - 1 + ((slot[0] + 1) & -<uint32_t>(known[i] == 0))


cdef hot_loop undo_fresh(uint32_t* known, Py_ssize_t count) noexcept nogil:
    cdef uint32_t value, fresh = 0
    cdef Py_ssize_t i
    for i in range(count):
        value = known[i] - 1 + ((fresh + 1) & -<uint32_t>(known[i] == 0))
        known[i] = value
        fresh += value == fresh


cdef hot_loop undo_guesses(Guessing g, uint32_t* known, Py_ssize_t count) noexcept nogil:
    cdef uint32_t* slot
    cdef uint32_t value
    cdef Py_ssize_t i
    for i in range(count):
        slot = recall_slot(&g, i)
        value = value_for(&g, slot[0], known[i])
        known[i] = value
        remember(&g, i, slot, value)
