"""Table-driven entropy coding (rANS), with a stored table of frequencies for each class of context."""

from libc.stdint cimport uint16_t, uint32_t, uint64_t, uint8_t
from libc.string cimport memcpy, memset

from gzdvcf.buffers.bits cimport bit_length, hot_loop
from gzdvcf.buffers.buffer cimport append, append_byte
from gzdvcf.buffers.scratch cimport take, take_ints, take_zeros
from gzdvcf.codecs.coders.alphabet cimport (
    MAX_LETTERS, Alphabet, expand, group_letters, pack_raw_bits, read_alphabet, write_alphabet,
)
from gzdvcf.codecs.predictors.context cimport own_mask
from gzdvcf.codecs.varint cimport read_number, require, write_number


cdef extern from "gzdvcf/codecs/coders/rans_vectors.h" nogil:
    bint rans_prepare_vectors() noexcept
    size_t rans_decode_rounds(
        uint32_t* states, const uint32_t* slots, int precision, const uint16_t* tables, int32_t* letters,
        size_t count, const uint16_t** next_word, const uint16_t* end
    ) noexcept
    uint16_t* rans_encode_rounds(
        uint32_t* states, const uint32_t* spans, int precision, const int32_t* places, size_t count,
        uint16_t* at
    ) noexcept


cdef enum:
    MIN_PRECISION = 9
    MAX_PRECISION = 15
    MIN_WIDE_PRECISION = 10
    MAX_WIDE_PRECISION = 12
    MAX_SLOTS = 1 << 24
    MAX_GRADE = 62
    LOWEST_STATE = 1 << 16
    # Longer streams take turns between four states, so that their table look-ups overlap.
    INTERLEAVE_FROM = 2048
    WIDE_STATES = 32

cdef bint uses_vectors = rans_prepare_vectors()


def allow_vectors(bint allowed):
    """Choose between the processor's vector instructions, if it has them, and the portable loops."""
    global uses_vectors
    uses_vectors = allowed and rans_prepare_vectors()


cdef struct Span:
    uint16_t start
    uint16_t frequency


cdef inline uint64_t weight_of(int grade) noexcept nogil:
    """The count that a grade stands for: grades 1, 2, 3, 4, 5, ... weigh 1, 2, 3, 4, 6, 8, 12, ..."""
    return <uint64_t>(2 + (grade & 1)) << (grade >> 1) >> 1 if grade > 1 else grade


cdef inline int grade_of(uint32_t count) noexcept nogil:
    """The grade whose weight is nearest to the count."""
    if count < 3:
        return count
    cdef int grade = 2 * bit_length(count) - 2
    while 2 * <uint64_t>count > weight_of(grade) + weight_of(grade + 1):
        grade += 1
    return grade


cdef void share_out(const uint8_t* grades, int size, int precision, Span* spans) noexcept nogil:
    """Divide a table's slots among its letters, by their grades.

    Each graded letter gets one slot and its share of the rest. The heaviest takes what is left over.
    """
    cdef uint64_t total = 0
    cdef uint32_t spare = 1 << precision, left = 1 << precision, start = 0
    cdef int k, heaviest = 0
    for k in range(size):
        total += weight_of(grades[k])
        spare -= grades[k] != 0
        if grades[k] > grades[heaviest]:
            heaviest = k
    for k in range(size):
        spans[k].frequency = 1 + weight_of(grades[k]) * spare // total if grades[k] else 0
        left -= spans[k].frequency
    spans[heaviest].frequency += left
    for k in range(size):
        spans[k].start = start
        start += spans[k].frequency


cdef int write_grades(Buffer out, const uint8_t* grades, int size) except -1 nogil:
    """Append a table's grades, without the zeros at either end."""
    cdef int first = 0
    while size and not grades[size - 1]:
        size -= 1
    while first < size and not grades[first]:
        first += 1
    write_number(out, size - first)
    if size:
        write_number(out, first)
    return append(out, grades + first, size - first)


cdef inline int state_count(Py_ssize_t values, bint is_wide) noexcept nogil:
    return WIDE_STATES if is_wide else 4 if values >= INTERLEAVE_FROM else 1


cdef int table_count(const Spelling* spelling, const Context* context) noexcept nogil:
    cdef uint8_t groups[MAX_LETTERS]
    return context.class_count * (
        group_letters(&spelling.alphabet, context.own_grain, groups) if context.own else 1
    )


cdef int32_t* pair_places(
    const Spelling* spelling, const Context* context, const SupportData* support, Scratch* scratch
) except NULL nogil:
    """Where each value's letter lies in its table, if the tables are laid end to end."""
    cdef Py_ssize_t i, count = spelling.count
    cdef int32_t* places = take_ints(scratch, count)
    cdef uint8_t groups[MAX_LETTERS]
    cdef int32_t size = spelling.alphabet.size, mask = own_mask(context, support)
    cdef int32_t group_count = group_letters(
        &spelling.alphabet, context.own_grain, groups
    ) if context.own else 1
    cdef const uint8_t* letters = spelling.letters
    cdef const int32_t* cells = support.cells
    cdef int32_t* past
    place_by_class(letters, context.classes, group_count * size, count, places)
    if context.own and mask:
        past = <int32_t*>take_zeros(scratch, 4 * (mask + 1))
        for i in range(count):
            places[i] += past[cells[i] & mask]
            past[cells[i] & mask] = groups[letters[i]] * size
    elif context.own:
        for i in range(1, count):
            places[i] += groups[letters[i - 1]] * size
    return places


cdef hot_loop place_by_class(
    const uint8_t* letters, const uint16_t* classes, int32_t stride, Py_ssize_t count, int32_t* out
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(count):
        out[i] = letters[i] + (0 if classes == NULL else classes[i] * stride)


cdef int precision_for(Py_ssize_t count, int tables, bint is_wide) noexcept nogil:
    """Finer slots suit skewed letters, but the decoder's tables should stay in its cache."""
    cdef int affordable = bit_length(count // tables) + 1
    if is_wide:
        return max(min(MAX_WIDE_PRECISION if tables <= 32 else 11, affordable), MIN_WIDE_PRECISION)
    return max(min(14 if tables <= 2 else 12 if tables <= 32 else 11, affordable), MIN_PRECISION)


cdef int encode_rans(
    const Spelling* spelling, const Context* context, const SupportData* support, bint is_wide, Buffer side,
    Buffer payload, Scratch* scratch
) except -1 nogil:
    """Append the alphabet and the tables, up to MAX_TABLES, to `side`, and the rest to `payload`."""
    cdef Py_ssize_t i, count = spelling.count
    cdef int k, table, size = spelling.alphabet.size, tables = table_count(spelling, context)
    cdef const int32_t* places = pair_places(spelling, context, support, scratch)
    cdef uint32_t* counts = <uint32_t*>take_zeros(scratch, 4 * tables * size)
    for i in range(count):
        counts[places[i]] += 1

    cdef int precision = precision_for(count, tables, is_wide)
    write_alphabet(&spelling.alphabet, side)
    append_byte(side, precision)
    cdef uint8_t grades[MAX_LETTERS]
    cdef Span* spans = <Span*>counts
    cdef uint8_t any_grade
    for table in range(tables):
        any_grade = 0
        for k in range(size):
            grades[k] = grade_of(counts[table * size + k])
            any_grade |= grades[k]
        write_grades(side, grades, size)
        if any_grade:
            share_out(grades, size, precision, spans + table * size)

    cdef int turns = state_count(count, is_wide)
    cdef uint16_t* end = <uint16_t*>take(scratch, 2 * count + 4 * turns + 16) + count + 2 * turns + 8
    cdef uint32_t states[WIDE_STATES]
    for k in range(turns):
        states[k] = LOWEST_STATE
    cdef Py_ssize_t in_rounds = count - count % WIDE_STATES if is_wide and uses_vectors else 0
    cdef uint16_t* at = end
    encode_singly(states, turns, spans, precision, places + in_rounds, count - in_rounds, &at)
    if in_rounds:
        at = rans_encode_rounds(states, counts, precision, places, in_rounds, at)
    at -= 2 * turns
    memcpy(at, states, 4 * turns)
    write_number(side, end - at)
    append(payload, at, 2 * (end - at))
    # The places are done with, and no value has more raw bits than its place had.
    return append(payload, places, pack_raw_bits(spelling, <char*>places))


cdef hot_loop encode_singly(
    uint32_t* states, int turns, const Span* spans, int precision, const int32_t* places, Py_ssize_t count,
    uint16_t** last_word
) noexcept nogil:
    """Encode the values from the last to the first, and write their words backwards."""
    cdef uint16_t* at = last_word[0]
    cdef uint32_t state, full
    cdef Span span
    cdef Py_ssize_t i
    for i in range(count - 1, -1, -1):
        span = spans[places[i]]
        state = states[i & (turns - 1)]
        full = state >> (32 - precision) >= span.frequency
        (at - 1)[0] = state
        at -= full
        state >>= 16 * full
        states[i & (turns - 1)] = (state // span.frequency << precision) + state % span.frequency + span.start
    last_word[0] = at


cdef struct Decoding:
    # Each table is a span for each letter, and then a letter for each slot. This points at the first slot.
    const uint8_t* tables
    size_t stride
    uint32_t precision
    const uint16_t* classes
    const uint16_t* at
    const uint16_t* end
    int32_t* letters
    Py_ssize_t done
    Py_ssize_t count


cdef struct OwnPast:
    const uint8_t* groups
    uint32_t group_count
    const int32_t* cells
    int32_t mask
    # The group of each lane's last letter.
    int32_t* lanes


cdef int decode_rans(
    Unread side, Unread payload, const Context* context, const SupportData* support, bint is_wide,
    int32_t* out,
    Scratch* scratch
) except -1 nogil:
    """Undo `encode_rans`, and write the stream's symbols to `out`."""
    cdef Alphabet alphabet
    read_alphabet(&alphabet, &side)
    cdef uint8_t groups[MAX_LETTERS]
    memset(groups, 0, alphabet.size)
    cdef OwnPast own = OwnPast(&groups[0], 1, support.cells, own_mask(context, support), NULL)
    if context.own:
        own.group_count = group_letters(&alphabet, context.own_grain, groups)
    cdef Decoding d
    d.precision = read_number(&side, MAX_WIDE_PRECISION if is_wide else MAX_PRECISION)
    d.classes, d.letters, d.done, d.count = context.classes, out, 0, support.count
    cdef uint32_t tables = own.group_count * context.class_count
    require(d.precision >= MIN_PRECISION and tables <= MAX_TABLES, "a stream's tables are out of range")
    require(tables << d.precision <= MAX_SLOTS, "a stream's tables are too large")
    cdef uint32_t* wide_slots = NULL
    if is_wide and uses_vectors and not context.own:
        wide_slots = <uint32_t*>take_ints(scratch, tables << d.precision)
    read_tables(&side, tables, alphabet.size, &d, wide_slots, scratch)

    cdef Py_ssize_t size = payload.end - payload.at, word_count = read_number(&side, size // 2)
    cdef int turns = state_count(d.count, is_wide)
    require(word_count >= 2 * turns, "a stream has no state")
    # The copy is aligned, and has room for a round to read past its end.
    cdef uint16_t* words = <uint16_t*>memcpy(take(scratch, size + 2 * WIDE_STATES), payload.at, size)
    cdef uint32_t states[WIDE_STATES]
    memcpy(states, words, 4 * turns)
    d.at, d.end = words + 2 * turns, words + word_count
    if wide_slots != NULL:
        d.done = rans_decode_rounds(states, wide_slots, d.precision, d.classes, out, d.count, &d.at, d.end)
    if d.classes == NULL:
        d.classes = <uint16_t*>take(scratch, 2 * d.count)
        memset(<uint16_t*>d.classes + d.done, 0, 2 * (d.count - d.done))
    if turns == 4 and not context.own:
        decode_in_turns(&d, states)
    own.lanes = <int32_t*>take_zeros(scratch, 4 * (own.mask + 1))
    decode_singly(&d, states, turns, own)
    require(d.done == d.count and d.at == d.end, "a stream has the wrong length")
    return expand(&alphabet, out, d.count, Unread(<uint8_t*>d.end, <uint8_t*>words + size))


cdef int read_tables(
    Unread* side, uint32_t tables, int size, Decoding* d, uint32_t* wide_slots, Scratch* scratch
) except -1 nogil:
    """Lay out the tables for the portable loops, and in any `wide_slots` as the vectors need them."""
    d.stride = size * sizeof(Span) + (1 << d.precision)
    d.tables = <uint8_t*>take(scratch, tables * d.stride) + size * sizeof(Span)
    cdef Span spans[MAX_LETTERS]
    cdef uint8_t grades[MAX_LETTERS]
    cdef uint8_t any_grade
    cdef uint8_t* slots
    cdef int k, first, length
    cdef uint32_t table
    for table in range(tables):
        length = read_number(side, size)
        first = read_number(side, size - length) if length else 0
        memset(grades, 0, size)
        any_grade = 0
        for k in range(first, first + length):
            grades[k] = read_number(side, MAX_GRADE)
            any_grade |= grades[k]
        # No sound stream uses an empty table, but a damaged one must stay within bounds.
        if not any_grade:
            grades[0], first, length = 1, 0, 1
        share_out(grades + first, length, d.precision, spans + first)
        slots = <uint8_t*>d.tables + table * d.stride
        for k in range(first, first + length):
            (<Span*>slots - 1 - k)[0] = spans[k]
            memset(slots + spans[k].start, k, spans[k].frequency)
            if wide_slots != NULL:
                fill_wide_slots(wide_slots + (table << d.precision), k, spans[k])
    return 0


cdef inline void fill_wide_slots(uint32_t* slots, uint32_t letter, Span span) noexcept nogil:
    cdef uint32_t i, first = letter | <uint32_t>(span.frequency - 1) << 20
    slots += span.start
    for i in range(span.frequency):
        slots[i] = first + (i << 8)


cdef inline size_t next_letter(Decoding* d, uint32_t* state, size_t table) noexcept nogil:
    """Decode one letter with that table, and move the state on."""
    cdef const uint8_t* slots = d.tables + table * d.stride
    cdef uint32_t slot = state[0] & ((1 << d.precision) - 1)
    cdef size_t letter = slots[slot]
    cdef const Span* span = <const Span*>slots + ~letter
    cdef uint32_t moved = span.frequency * (state[0] >> d.precision) + slot - span.start
    cdef uint32_t is_low = moved < LOWEST_STATE
    state[0] = moved << 16 * is_low | (d.at[0] & -is_low)
    d.at += is_low
    return letter


cdef hot_loop decode_in_turns(Decoding* decoding, uint32_t* states) noexcept nogil:
    """Decode four letters at a time, for as long as there are so many."""
    cdef Decoding d = decoding[0]
    cdef uint32_t a = states[0], b = states[1], c = states[2], e = states[3]
    while d.done + 4 <= d.count and d.at <= d.end:
        d.letters[d.done] = next_letter(&d, &a, d.classes[d.done])
        d.letters[d.done + 1] = next_letter(&d, &b, d.classes[d.done + 1])
        d.letters[d.done + 2] = next_letter(&d, &c, d.classes[d.done + 2])
        d.letters[d.done + 3] = next_letter(&d, &e, d.classes[d.done + 3])
        d.done += 4
    states[0], states[1], states[2], states[3] = a, b, c, e
    decoding[0] = d


cdef hot_loop decode_singly(Decoding* decoding, uint32_t* states, int turns, OwnPast own) noexcept nogil:
    """Decode the letters that remain one at a time, so that a table may depend on earlier letters."""
    cdef Decoding d = decoding[0]
    cdef int32_t* past
    cdef size_t letter
    while d.done < d.count and d.at <= d.end:
        past = own.lanes + (own.cells[d.done] & own.mask)
        letter = next_letter(
            &d, states + (d.done & (turns - 1)), d.classes[d.done] * own.group_count + past[0]
        )
        d.letters[d.done] = letter
        past[0] = own.groups[letter]
        d.done += 1
    decoding[0] = d
