"""Guesses: the value that last came with the same key, and the first id that has not come yet.

A right guess becomes a small symbol, and any other value moves up to make room. So one mechanism covers
a tag that is a function of another, a sample that repeats its previous record, and a dictionary's order.
"""

from gzdvcf.buffers.bits cimport GOLDEN, bit_length, hot_loop, int_count, ints, new_ints, zeroed_ints
from gzdvcf.codecs.predictors.context cimport Context, own_mask
from gzdvcf.codecs.stream cimport Support


cdef inline bint is_plain_recall(const Guessing* g) noexcept:
    """Whether the only guess is recall by other streams: the usual case, with loops of its own."""
    return g.keys != NULL and not g.has_own and not g.expects_fresh


cdef class Guesser:
    """Turns a stream's values into symbols by guessing them, or the symbols back into values.

    It is good for one pass over one stream, whose values must be below 2**32 - 2.
    """

    def __cinit__(self, Support support not None, Context key, bint expects_fresh):
        cdef Guessing* g = &self.state
        cdef int memory_bits = 1 if key is None else min(bit_length(support.count) + 2, 18)
        cdef Buffer memory = zeroed_ints(1 << memory_bits), own_past = zeroed_ints(1 << support.shift)
        self.buffers = memory, own_past, support, key
        g.recalls = key is not None
        g.expects_fresh = expects_fresh
        g.memory = <uint32_t*>memory.data
        g.memory_shift = 32 - memory_bits
        g.cells = ints(support.cells)
        g.own_past = <uint32_t*>own_past.data
        if key is not None:
            g.keys = NULL if key.outer is None else <uint32_t*>key.outer.data
            g.has_own = key.own != 0
            g.own_grain = key.own_grain
            g.own_mask = own_mask(key, support.lane_mask())

    def to_symbols(self, Buffer values not None):
        """The symbol of each value, in a new buffer."""
        cdef Guessing g = self.state
        cdef Py_ssize_t i, count = int_count(values)
        cdef Buffer symbols = new_ints(count)
        cdef uint32_t* out = <uint32_t*>symbols.data
        cdef const uint32_t* known = <uint32_t*>values.data
        cdef uint32_t* slot
        if is_plain_recall(&g):
            for i in range(count):
                slot = g.memory + ((g.keys[i] * GOLDEN) >> g.memory_shift)
                out[i] = (known[i] + 1) & -<uint32_t>(known[i] != slot[0])
                slot[0] = known[i]
            return symbols
        for i in range(count):
            slot = recall_slot(&g, i)
            out[i] = symbol_for(&g, slot[0], known[i])
            remember(&g, i, slot, known[i])
        return symbols

    def to_values(self, Buffer symbols not None):
        """Undo `to_symbols`, in place."""
        cdef uint32_t* known = <uint32_t*>symbols.data
        if is_plain_recall(&self.state):
            undo_plain_recall(self.state, known, int_count(symbols))
        elif not self.state.recalls and self.state.expects_fresh:
            undo_fresh(known, int_count(symbols))
        else:
            undo_guesses(self.state, known, int_count(symbols))


cdef hot_loop undo_plain_recall(Guessing g, uint32_t* known, Py_ssize_t count) noexcept:
    cdef uint32_t* slot
    cdef Py_ssize_t i
    for i in range(count):
        slot = g.memory + ((g.keys[i] * GOLDEN) >> g.memory_shift)
        known[i] = slot[0] = known[i] - 1 + ((slot[0] + 1) & -<uint32_t>(known[i] == 0))


cdef hot_loop undo_fresh(uint32_t* known, Py_ssize_t count) noexcept:
    cdef uint32_t value, fresh = 0
    cdef Py_ssize_t i
    for i in range(count):
        value = known[i] - 1 + ((fresh + 1) & -<uint32_t>(known[i] == 0))
        known[i] = value
        fresh += value == fresh


cdef hot_loop undo_guesses(Guessing g, uint32_t* known, Py_ssize_t count) noexcept:
    cdef uint32_t* slot
    cdef uint32_t value
    cdef Py_ssize_t i
    for i in range(count):
        slot = recall_slot(&g, i)
        value = value_for(&g, slot[0], known[i])
        known[i] = value
        remember(&g, i, slot, value)
