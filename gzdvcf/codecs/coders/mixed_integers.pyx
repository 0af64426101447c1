"""Context mixing for integers: was it guessed, how many bits has it, and what are they?"""

from libc.stdint cimport int32_t, uint32_t

from gzdvcf.buffers.bits cimport bit_length, int_count, ints, mix_hash, new_ints, zeroed_ints
from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.codecs.coders.mixer cimport COUNT_LIMIT, MAX_INPUTS, Mixer, Mixing, code_bit, select_lines
from gzdvcf.codecs.predictors.context cimport ABOVE, Context, coarsen
from gzdvcf.codecs.predictors.guess cimport Guesser, Guessing, recall_slot, remember, symbol_for, value_for
from gzdvcf.codecs.stream cimport Support
from gzdvcf.codecs.varint cimport Reader, write_number


cpdef enum:
    MAX_CONTEXTS = 10

cdef enum:
    # Nodes of a value's first line.
    RECALLED = 1
    FRESH = 2
    USUAL_LENGTH = 3
    LONGER = 4
    FIRST_STEP_UP = 5
    FIRST_STEP_DOWN = 10
    NEAR_STEPS = 5


cdef struct Source:
    const uint32_t* outer
    int own
    int own_grain


cdef inline int code_length(Mixing* m, int usual, int length) noexcept:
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


cdef inline uint32_t code_number(Mixing* m, int usual, uint32_t number) noexcept:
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
    Mixer mixer, uint32_t* values, Support support, Guesser guesser, list contexts, int usual
) except -1:
    """Encode `values`, or decode into them, whichever the mixer was made for."""
    cdef Mixing* m = &mixer.state
    cdef Guessing* g = &guesser.state
    cdef Source sources[MAX_INPUTS]
    cdef Context context
    cdef int k, count = len(contexts)
    for k in range(count):
        context = contexts[k]
        sources[k].outer = NULL if context.outer is None else <uint32_t*>context.outer.data
        sources[k].own = context.own
        sources[k].own_grain = context.own_grain
    cdef Buffer last = zeroed_ints(1 << support.shift)
    cdef Buffer streaks = zeroed_ints(<size_t>1 << (32 - g.memory_shift))
    cdef int32_t* above = ints(last)
    cdef int32_t* streak
    cdef const int32_t* cells = ints(support.cells)
    cdef int32_t left = 0, mask = support.lane_mask()
    cdef uint32_t key, symbol, value, guesses = g.recalls + g.expects_fresh
    cdef uint32_t* slot
    cdef Py_ssize_t i
    for i in range(support.count):
        mixer.make_room()
        slot = recall_slot(g, i)
        # The outcomes of the last three recalls from this slot, under a bit that says how many there were.
        streak = ints(streaks) + (slot - g.memory)
        m.contexts[0] = streak[0]
        for k in range(count):
            key = mix_hash((k + 1) << 28, sources[k].outer[i] if sources[k].outer != NULL else 0)
            if sources[k].own:
                value = above[cells[i] & mask] if sources[k].own == ABOVE else left
                key = mix_hash(key, coarsen(value, sources[k].own_grain))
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
    return 0


cdef Mixer new_mixer(Support support, Guesser guesser, list contexts, bytes coded):
    if len(contexts) > MAX_CONTEXTS:
        raise ValueError("too many contexts")
    return Mixer(1 + len(contexts) + guesser.state.recalls, support.count, COUNT_LIMIT, coded)


def encode_mixed(
    Buffer values not None, Buffer symbols not None, Support support not None, Guesser guesser not None,
    list contexts not None, Buffer side not None
):
    """Give the payload of a stream, and append its usual bit length to `side`.

    `symbols` is what another guesser like this one made of the values.
    """
    cdef const uint32_t* known = <uint32_t*>symbols.data
    cdef uint32_t guesses = guesser.state.recalls + guesser.state.expects_fresh
    cdef Py_ssize_t lengths[33]
    cdef Py_ssize_t i
    cdef int usual = 0
    for i in range(33):
        lengths[i] = 0
    for i in range(int_count(symbols)):
        lengths[bit_length(known[i] - guesses)] += known[i] >= guesses
    for i in range(33):
        if lengths[i] > lengths[usual]:
            usual = i
    write_number(side, usual)
    cdef Mixer mixer = new_mixer(support, guesser, contexts, None)
    code_values(mixer, <uint32_t*>values.data, support, guesser, contexts, usual)
    return mixer.finish()


def decode_mixed(
    Reader side not None, bytes payload not None, Support support not None, Guesser guesser not None,
    list contexts not None
):
    """Undo `encode_mixed`, guesses included."""
    cdef Buffer values = new_ints(support.count)
    cdef Mixer mixer = new_mixer(support, guesser, contexts, payload)
    code_values(mixer, <uint32_t*>values.data, support, guesser, contexts, side.number(32))
    return values
