"""Table-driven entropy coding (rANS), with a stored table of frequencies for each class of context."""

from libc.stdint cimport int32_t, uint16_t, uint32_t, uint64_t, uint8_t
from libc.string cimport memcpy, memset

from gzdvcf.buffers.bits cimport bit_length, hot_loop, ints, new_bytes, zeroed_ints
from gzdvcf.buffers.buffer cimport Buffer, append, append_byte
from gzdvcf.codecs.coders.alphabet cimport MAX_LETTERS, Alphabet, Spelling
from gzdvcf.codecs.predictors.context cimport Context, own_mask
from gzdvcf.codecs.stream cimport Support
from gzdvcf.codecs.varint cimport Reader, require, write_number


cdef enum:
    MAX_TABLES = 4096
    MIN_PRECISION = 9
    MAX_PRECISION = 15
    MAX_SLOTS = 1 << 24
    MAX_GRADE = 62
    LOWEST_STATE = 1 << 16
    # Longer streams take turns between four states, so that their table look-ups overlap.
    INTERLEAVE_FROM = 2048


cdef struct Span:
    uint16_t start
    uint16_t frequency


cdef inline uint64_t weight_of(int grade) noexcept:
    """The count that a grade stands for: grades 1, 2, 3, 4, 5, ... weigh 1, 2, 3, 4, 6, 8, 12, ..."""
    return <uint64_t>(2 + (grade & 1)) << (grade >> 1) >> 1 if grade > 1 else grade


cdef inline int grade_of(uint32_t count) noexcept:
    """The grade whose weight is nearest to the count."""
    if count < 3:
        return count
    cdef int grade = 2 * bit_length(count) - 2
    while 2 * <uint64_t>count > weight_of(grade) + weight_of(grade + 1):
        grade += 1
    return grade


cdef void share_out(const uint8_t* grades, int size, int precision, Span* spans) noexcept:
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


cdef int write_grades(Buffer out, const uint8_t* grades, int size) except -1:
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


cpdef Buffer table_numbers(Spelling spelling, Context context, Support support):
    """The table of each value, as 16-bit numbers, followed by the number of tables."""
    cdef Py_ssize_t i, count = support.count
    cdef Buffer numbers = new_bytes(2 * count + 4), last = zeroed_ints(1 << support.shift)
    cdef uint16_t* out = <uint16_t*>numbers.data
    cdef const uint8_t* outer
    cdef uint8_t own_classes[MAX_LETTERS]
    cdef uint16_t owns = spelling.alphabet.own_classes(context.own_grain, own_classes) if context.own else 1
    cdef uint32_t tables = owns * context.classes
    memcpy(out + count, &tables, 4)
    if context.outer is None:
        memset(out, 0, 2 * count)
    else:
        outer = <uint8_t*>context.outer.data
        for i in range(count):
            out[i] = outer[i] * owns
    cdef const uint8_t* letters = <uint8_t*>spelling.letters.data
    cdef const int32_t* cells = ints(support.cells)
    cdef int32_t* past = ints(last)
    cdef int32_t mask = own_mask(context, support.lane_mask())
    if context.own:
        for i in range(count):
            out[i] += past[cells[i] & mask]
            past[cells[i] & mask] = own_classes[letters[i]]
    return numbers


def encode_rans(Spelling spelling not None, Context context not None, Support support not None, Buffer side):
    """Give the payload of a stream, or None if it needs too many tables.

    The alphabet and the tables are appended to `side`.
    """
    cdef Py_ssize_t i, count = support.count
    cdef Buffer numbers = table_numbers(spelling, context, support)
    cdef const uint16_t* table_of = <uint16_t*>numbers.data
    cdef const uint8_t* letters = <uint8_t*>spelling.letters.data
    cdef uint32_t tables
    memcpy(&tables, table_of + count, 4)
    if tables > MAX_TABLES:
        return None
    cdef int k, size = spelling.alphabet.size
    cdef Buffer tallies = zeroed_ints(tables * size)
    cdef int32_t* counts = ints(tallies)
    for i in range(count):
        counts[table_of[i] * size + letters[i]] += 1

    # Finer slots suit skewed letters, but the decoder's tables should stay in its cache.
    cdef int precision = 14 if tables <= 2 else 12 if tables <= 32 else 11
    precision = max(min(precision, bit_length(count // tables) + 1), MIN_PRECISION)
    spelling.alphabet.write(side)
    append_byte(side, precision)
    cdef uint8_t grades[MAX_LETTERS]
    cdef Span* spans = <Span*>counts
    cdef uint32_t table
    cdef uint8_t any_grade
    for table in range(tables):
        any_grade = 0
        for k in range(size):
            grades[k] = grade_of(counts[table * size + k])
            any_grade |= grades[k]
        write_grades(side, grades, size)
        if any_grade:
            share_out(grades, size, precision, spans + table * size)

    cdef Buffer words = new_bytes(2 * count + 18)
    cdef uint16_t* end = <uint16_t*>(words.data + words.size)
    cdef uint16_t* at = end
    cdef int turns = 3 if count >= INTERLEAVE_FROM else 0
    cdef uint32_t states[4]
    cdef uint32_t state, full
    cdef Span span
    for k in range(4):
        states[k] = LOWEST_STATE
    for i in range(count - 1, -1, -1):
        span = spans[table_of[i] * size + letters[i]]
        state = states[i & turns]
        full = state >> (32 - precision) >= span.frequency
        (at - 1)[0] = state
        at -= full
        state >>= 16 * full
        states[i & turns] = (state // span.frequency << precision) + state % span.frequency + span.start
    at -= 2 * (turns + 1)
    memcpy(at, states, 4 * (turns + 1))
    write_number(side, end - at)
    return (<char*>at)[:2 * (end - at)] + bytes(spelling.raw_bits())


cdef struct Decoding:
    # Each table is a span for each letter, and then a letter for each slot. This points at the first slot.
    const uint8_t* tables
    size_t stride
    const uint16_t* at
    uint32_t precision
    Py_ssize_t done


cdef inline uint8_t next_letter(Decoding* d, uint32_t* state, size_t table) noexcept:
    """Decode one letter with that table, and move the state on."""
    cdef const uint8_t* slots = d.tables + table * d.stride
    cdef uint32_t slot = state[0] & ((1 << d.precision) - 1)
    cdef size_t letter = slots[slot]
    cdef const Span* span = <const Span*>slots + ~letter
    state[0] = span.frequency * (state[0] >> d.precision) + slot - span.start
    # A branch, though it is mispredicted, leaves the four states free of each other.
    if state[0] < LOWEST_STATE:
        state[0] = state[0] << 16 | d.at[0]
        d.at += 1
    return letter


cdef hot_loop decode_in_turns(
    Decoding* decoding, uint32_t* states, uint8_t* letters, Py_ssize_t count, const uint16_t* end
) noexcept:
    """Replace table numbers by letters, four at a time, and note in `decoding` how many were done."""
    cdef Decoding d = decoding[0]
    cdef uint32_t a = states[0], b = states[1], c = states[2], e = states[3]
    cdef uint8_t* at = letters
    cdef uint8_t* stop
    while True:
        # Each letter takes at most one word.
        stop = at + (min(letters + count - at, end - d.at) & ~3)
        if stop <= at:
            break
        while at < stop:
            at[0] = next_letter(&d, &a, at[0])
            at[1] = next_letter(&d, &b, at[1])
            at[2] = next_letter(&d, &c, at[2])
            at[3] = next_letter(&d, &e, at[3])
            at += 4
    states[0], states[1], states[2], states[3] = a, b, c, e
    decoding.at = d.at
    decoding.done = at - letters


cdef struct OwnPast:
    const uint8_t* classes
    uint32_t count
    const int32_t* cells
    int32_t mask
    # The class of each lane's last letter.
    int32_t* lanes


cdef hot_loop decode_singly(
    Decoding* decoding, uint32_t* states, int turns, OwnPast own, uint8_t* letters,
    Py_ssize_t count, const uint16_t* end
) noexcept:
    """Decode the letters that remain one at a time, so that a table may depend on earlier letters."""
    cdef Decoding d = decoding[0]
    cdef Py_ssize_t i = d.done
    cdef int32_t* past
    cdef uint8_t letter
    while i < count and d.at <= end:
        past = own.lanes + (own.cells[i] & own.mask)
        letter = next_letter(&d, states + (i & turns), letters[i] * own.count + past[0])
        letters[i] = letter
        past[0] = own.classes[letter]
        i += 1
    decoding.at = d.at
    decoding.done = i


def decode_rans(
    Reader side not None, bytes payload not None, Context context not None, Support support not None
):
    """Undo `encode_rans`, and give the stream's symbols."""
    cdef Alphabet alphabet = Alphabet.__new__(Alphabet)
    alphabet.read(side)
    cdef int k, first, length, size = alphabet.size, precision = side.number(MAX_PRECISION)
    cdef uint8_t own_classes[MAX_LETTERS]
    cdef uint32_t owns = alphabet.own_classes(context.own_grain, own_classes) if context.own else 1
    cdef uint32_t table, tables = owns * context.classes
    require(precision >= MIN_PRECISION and tables <= MAX_TABLES, "a stream's tables are out of range")
    require(tables << precision <= MAX_SLOTS, "a stream's tables are too large")

    cdef Decoding d
    d.precision, d.stride = precision, size * sizeof(Span) + (1 << precision)
    cdef Buffer table_buffer = new_bytes(tables * d.stride)
    d.tables = <uint8_t*>table_buffer.data + size * sizeof(Span)
    cdef uint8_t* slots
    cdef Span spans[MAX_LETTERS]
    cdef uint8_t grades[MAX_LETTERS]
    cdef uint8_t any_grade
    for table in range(tables):
        length = side.number(size)
        first = side.number(size - length) if length else 0
        memset(grades, 0, size)
        any_grade = 0
        for k in range(first, first + length):
            grades[k] = side.number(MAX_GRADE)
            any_grade |= grades[k]
        # No sound stream uses an empty table, but a damaged one must stay within bounds.
        if not any_grade:
            grades[0] = 1
        share_out(grades, size, precision, spans)
        slots = <uint8_t*>d.tables + table * d.stride
        for k in range(size):
            if spans[k].frequency:
                (<Span*>slots - 1 - k)[0] = spans[k]
                memset(slots + spans[k].start, k, spans[k].frequency)

    cdef Py_ssize_t count = support.count, word_bytes = 2 * side.number(len(payload) // 2)
    cdef int turns = 3 if count >= INTERLEAVE_FROM else 0
    require(word_bytes >= 4 * (turns + 1), "a stream has no state")
    cdef Buffer words = Buffer(word_bytes), raw_bits = Buffer(), letter_buffer = new_bytes(count)
    append(words, <char*>payload, word_bytes)
    append(raw_bits, <char*>payload + word_bytes, len(payload) - word_bytes)
    cdef const uint16_t* end = <uint16_t*>(words.data + word_bytes)
    cdef uint32_t states[4]
    memcpy(states, words.data, 16)
    d.at, d.done = <uint16_t*>words.data + 2 * (turns + 1), 0
    cdef uint8_t* letters = <uint8_t*>letter_buffer.data
    if context.outer is None:
        memset(letters, 0, count)
    else:
        memcpy(letters, context.outer.data, count)
    if not context.own:
        memset(own_classes, 0, size)
        if turns:
            decode_in_turns(&d, states, letters, count, end)
    cdef Buffer last = zeroed_ints(1 << support.shift)
    cdef OwnPast own
    own.classes, own.count, own.lanes = own_classes, owns, ints(last)
    own.cells, own.mask = ints(support.cells), own_mask(context, support.lane_mask())
    decode_singly(&d, states, turns, own, letters, count, end)
    require(d.done == count and d.at == end, "a stream has the wrong length")
    return alphabet.expand(letter_buffer, raw_bits)
