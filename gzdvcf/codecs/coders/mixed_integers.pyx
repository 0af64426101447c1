"""Context mixing for integers: was it guessed, how many bits has it, and what are they?"""

from libc.stdint cimport uint32_t

from gzdvcf.buffers.bits cimport bit_length, mix_hash
from gzdvcf.buffers.scratch cimport take_zeros
from gzdvcf.codecs.coders.mixer cimport (
    COUNT_LIMIT, Mixing, code_bit, finish_mixing, make_room, select_lines, start_mixing,
)
from gzdvcf.codecs.predictors.context cimport Context, coarsen, hash_clues
from gzdvcf.codecs.predictors.guess cimport (
    Guessing, recall_slot, remember, start_guessing, symbol_for, value_for,
)
from gzdvcf.codecs.recipe cimport ABOVE, MAX_CONTEXTS
from gzdvcf.codecs.stream cimport SupportData, lane_mask
from gzdvcf.codecs.varint cimport read_number, write_number


cdef enum:
    # Nodes of a value's first line.
    RECALLED = 1
    FRESH = 2
    USUAL_LENGTH = 3
    LONGER = 4
    FIRST_STEP_UP = 5
    FIRST_STEP_DOWN = 10
    NEAR_STEPS = 5


cdef inline int code_length(Mixing* m, int usual, int length) noexcept nogil:
    """Encode or decode a number's bit length, as steps away from the usual one."""
    if code_bit(m, 2, USUAL_LENGTH, length == usual):
        return usual
    cdef int up = usual == 0 or (usual < 32 and code_bit(m, 3, LONGER, length > usual))
    cdef int direction = 1 if up else -1, node = FIRST_STEP_UP if up else FIRST_STEP_DOWN
    cdef int step = 0, reached = usual + direction
    while 0 < reached < 32:
        if step >= NEAR_STEPS and (step - NEAR_STEPS) % 15 == 0:
            select_lines(m, m.inputs, 1 + reached)
            node = 1
        if code_bit(m, 3, node, length == reached):
            break
        node += 1
        step += 1
        reached += direction
    return reached


cdef inline uint32_t code_number(Mixing* m, int usual, uint32_t number) noexcept nogil:
    """Encode or decode a number: its bit length, and then its bits after the leading one."""
    cdef int length = code_length(m, usual, bit_length(number))
    cdef int depth, bit, node = 1
    cdef uint32_t seen = length > 0
    for depth in range(length - 1):
        if depth & 3 == 0:
            select_lines(m, m.inputs, mix_hash(length << 24, seen))
            node = 1
        bit = code_bit(m, 4 + min(depth >> 1, 3), node, (number >> (length - 2 - depth)) & 1)
        node = 2 * node + bit
        seen = 2 * seen + bit
    return seen


cdef int code_values(
    Operands* operands, const Recipe* recipe, int usual, uint32_t* values, const Unread* coded, Buffer out
) except -1 nogil:
    """Decode `coded` into the residuals `values`, or if that is NULL, encode them to `out`."""
    cdef const SupportData* support = operands.support
    cdef int k, count = recipe.context_count
    cdef Mixing mixing
    cdef Mixing* m = &mixing
    start_mixing(m, 1 + count + recipe.recalls, support.count, COUNT_LIMIT, coded, operands.scratch)
    cdef Guessing guessing
    cdef Guessing* g = &guessing
    start_guessing(g, operands, recipe)
    cdef Context contexts[MAX_CONTEXTS]
    for k in range(count):
        hash_clues(operands, recipe.contexts + k, contexts + k)
    cdef int32_t* above = <int32_t*>take_zeros(operands.scratch, 4 << support.shift)
    cdef int32_t* streaks = <int32_t*>take_zeros(operands.scratch, 4 << (32 - g.memory_shift))
    cdef int32_t* streak
    cdef const int32_t* cells = support.cells
    cdef int32_t left = 0, mask = lane_mask(support)
    cdef uint32_t key, symbol, value, guesses = g.recalls + g.expects_fresh
    cdef uint32_t* slot
    cdef Py_ssize_t i
    for i in range(support.count):
        make_room(m, out)
        slot = recall_slot(g, i)
        # The outcomes of the last three recalls from this slot, under a bit that says how many there were.
        streak = streaks + (slot - g.memory)
        m.contexts[0] = streak[0]
        for k in range(count):
            key = mix_hash((k + 1) << 28, contexts[k].hashes[i] if contexts[k].hashes != NULL else 0)
            if contexts[k].own:
                value = above[cells[i] & mask] if contexts[k].own == ABOVE else left
                key = mix_hash(key, coarsen(value, contexts[k].own_grain))
            m.contexts[k + 1] = key
        if g.recalls:
            m.contexts[count + 1] = mix_hash(15 << 24, slot[0])
        select_lines(m, m.inputs, 0)

        symbol = 0 if m.decoding else symbol_for(g, slot[0], values[i])
        if g.recalls and code_bit(m, streak[0] & 1, RECALLED, symbol == 0):
            symbol = 0
        elif g.expects_fresh and code_bit(m, 2, FRESH, symbol == g.recalls):
            symbol = g.recalls
        else:
            m.contexts[0] = 0
            symbol = code_number(m, usual, symbol - guesses) + guesses
        value = value_for(g, slot[0], symbol)
        if m.decoding:
            values[i] = value
        if g.recalls:
            key = 2 * streak[0] + (symbol == 0) if streak[0] else 1
            streak[0] = 8 | (key & 7) if key > 15 else key
        remember(g, i, slot, value)
        left = value
        above[cells[i] & mask] = value
    return 0 if m.decoding else finish_mixing(m, out)


cdef int encode_mixed(
    Operands* operands, const Recipe* recipe, const int32_t* residuals, const int32_t* symbols, Buffer side,
    Buffer payload
) except -1 nogil:
    """Append a stream's usual bit length to `side`, and its code to `payload`."""
    cdef const uint32_t* known = <uint32_t*>symbols
    cdef uint32_t guesses = recipe.recalls + recipe.fresh
    cdef Py_ssize_t lengths[33]
    cdef Py_ssize_t i
    cdef int usual = 0
    for i in range(33):
        lengths[i] = 0
    for i in range(operands.support.count):
        lengths[bit_length(known[i] - guesses)] += known[i] >= guesses
    for i in range(33):
        if lengths[i] > lengths[usual]:
            usual = i
    write_number(side, usual)
    return code_values(operands, recipe, usual, <uint32_t*>residuals, NULL, payload)


cdef int decode_mixed(
    Operands* operands, const Recipe* recipe, Unread side, Unread payload, int32_t* out
) except -1 nogil:
    """Undo `encode_mixed`, and write the residuals to `out`."""
    return code_values(operands, recipe, read_number(&side, 32), <uint32_t*>out, &payload, None)
