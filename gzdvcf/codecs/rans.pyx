"""Table-driven entropy coding (rANS), with a stored table of frequencies for each class of context."""

from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from gzdvcf.codecs.alphabet cimport MAX_LETTERS, Alphabet, Spelling
from gzdvcf.codecs.bits cimport bit_length, ints, new_bytes, new_ints, zeroed_ints
from gzdvcf.codecs.context cimport Context, own_mask
from gzdvcf.codecs.stream cimport Support
from gzdvcf.codecs.varint cimport Reader, require, write_number
from gzdvcf.vcf.buffer cimport Buffer, append, append_byte


cpdef enum:
    MAX_TABLES = 4096

cdef enum:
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
    """Grades 1, 2, 3, 4, 5, ... weigh 1, 2, 3, 4, 6, 8, 12, ..."""
    return <uint64_t>(2 + (grade & 1)) << (grade >> 1) >> 1 if grade > 1 else grade


cdef inline int grade_of(uint32_t count) noexcept:
    if count < 3:
        return count
    cdef int grade = 2 * bit_length(count) - 2
    while 2 * <uint64_t>count > weight_of(grade) + weight_of(grade + 1):
        grade += 1
    return grade


cdef void share_out(const uint8_t* grades, int size, int precision, Span* spans) noexcept:
    """Each graded letter gets one slot and its share of the rest. The heaviest takes what is left over."""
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
    """Append the alphabet and tables to `side`. Gives the payload, or None for too many tables."""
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
    const uint8_t* slots
    const Span* spans
    const uint16_t* at
    int precision
    int size


cdef inline uint8_t next_letter(Decoding* d, uint32_t* state, uint32_t table) noexcept:
    cdef uint32_t slot = state[0] & ((1 << d.precision) - 1)
    cdef uint8_t letter = d.slots[(table << d.precision) + slot]
    cdef Span span = d.spans[table * d.size + letter]
    cdef uint32_t reduced = span.frequency * (state[0] >> d.precision) + slot - span.start
    cdef uint32_t low = reduced < LOWEST_STATE
    state[0] = reduced << (16 * low) | (d.at[0] & -low)
    d.at += low
    return letter


def decode_rans(
    Reader side not None, bytes payload not None, Context context not None, Support support not None
):
    cdef Alphabet alphabet = Alphabet.__new__(Alphabet)
    alphabet.read(side)
    cdef int k, first, length, size = alphabet.size, precision = side.number(MAX_PRECISION)
    cdef uint8_t own_classes[MAX_LETTERS]
    cdef uint32_t owns = alphabet.own_classes(context.own_grain, own_classes) if context.own else 1
    cdef uint32_t table, tables = owns * context.classes
    require(precision >= MIN_PRECISION and tables <= MAX_TABLES, "a stream's tables are out of range")
    require(tables << precision <= MAX_SLOTS, "a stream's tables are too large")

    cdef Buffer slot_buffer = new_bytes(tables << precision), span_buffer = new_ints(tables * size)
    cdef Span* spans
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
        spans = <Span*>span_buffer.data + table * size
        share_out(grades, size, precision, spans)
        for k in range(size):
            if spans[k].frequency:
                memset(slot_buffer.data + (table << precision) + spans[k].start, k, spans[k].frequency)

    cdef Py_ssize_t i = 0, count = support.count, word_bytes = 2 * side.number(len(payload) // 2)
    cdef int turns = 3 if count >= INTERLEAVE_FROM else 0
    require(word_bytes >= 4 * (turns + 1), "a stream has no state")
    cdef Buffer words = Buffer(word_bytes), raw_bits = Buffer(), letter_buffer = new_bytes(count)
    append(words, <char*>payload, word_bytes)
    append(raw_bits, <char*>payload + word_bytes, len(payload) - word_bytes)
    cdef const uint16_t* end = <uint16_t*>(words.data + word_bytes)
    cdef uint32_t states[4]
    memcpy(states, words.data, 16)
    cdef Decoding d
    d.slots, d.spans = <uint8_t*>slot_buffer.data, <Span*>span_buffer.data
    d.at = <uint16_t*>words.data + 2 * (turns + 1)
    d.precision, d.size = precision, size
    cdef uint8_t* letters = <uint8_t*>letter_buffer.data
    # With no outer classes, each letter's own byte serves as a zero until it is decoded.
    cdef const uint8_t* outer = letters if context.outer is None else <uint8_t*>context.outer.data
    if context.outer is None:
        memset(letters, 0, count)

    cdef uint32_t a = states[0], b = states[1], c = states[2], e = states[3]
    if turns and not context.own:
        while i + 4 <= count and d.at <= end:
            letters[i] = next_letter(&d, &a, outer[i])
            letters[i + 1] = next_letter(&d, &b, outer[i + 1])
            letters[i + 2] = next_letter(&d, &c, outer[i + 2])
            letters[i + 3] = next_letter(&d, &e, outer[i + 3])
            i += 4
        states[0], states[1], states[2], states[3] = a, b, c, e
    cdef Buffer last = zeroed_ints(1 << support.shift)
    cdef int32_t* past = ints(last)
    cdef const int32_t* cells = ints(support.cells)
    cdef int32_t lane, mask = own_mask(context, support.lane_mask())
    cdef uint8_t letter
    if not context.own:
        memset(own_classes, 0, size)
    while i < count and d.at <= end:
        lane = cells[i] & mask
        letter = next_letter(&d, states + (i & turns), outer[i] * owns + past[lane])
        letters[i] = letter
        past[lane] = own_classes[letter]
        i += 1
    require(i == count and d.at == end, "a stream has the wrong length")
    return alphabet.expand(letter_buffer, raw_bits)
