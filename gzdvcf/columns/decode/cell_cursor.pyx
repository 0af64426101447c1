"""A cursor walks once through the cells of a decoded column, and prints or skips each.

It checks no bounds on its way. That is sound because a column's streams have one value for each cell of
their supports, and the supports come from the same layouts and shapes that steer the walk.
"""

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.lines cimport Lines
from gzdvcf.codecs.bits cimport ints
from gzdvcf.columns.shapes cimport DECIMAL, PADDED, TRIMMED, Shapes


# For each short number: its four digits, how many of them are trailing zeros, and its form in a list. That is
# its digits and a comma, with their count in the last byte.
cdef char digits[4 * SHORT_NUMBERS]
cdef uint8_t trailing_zeros[SHORT_NUMBERS]
cdef uint64_t listed[SHORT_NUMBERS]
cdef uint32_t[9] POWERS = [1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000]


cdef const uint64_t* listed_numbers() noexcept:
    """Fills the tables at its first call, which must come before any printing."""
    cdef uint64_t length, word
    cdef int number, place
    if listed[0] == 0:
        for number in range(SHORT_NUMBERS):
            word = 0
            for place in range(4):
                word = word << 8 | 48 + number // POWERS[place] % 10
            memcpy(digits + 4 * number, &word, 4)
            trailing_zeros[number] = 0
            for place in range(1, 5):
                trailing_zeros[number] += number % POWERS[place] == 0
            length = 1 + (number > 9) + (number > 99) + (number > 999)
            listed[number] = (word | <uint64_t>c"," << 32) >> 8 * (4 - length) | (length + 1) << 56
    return listed


cdef inline char* print_short(uint32_t value, char* out) noexcept:
    cdef uint64_t word = listed[value]
    memcpy(out, &word, 8)
    return out + (word >> 56) - 1


cdef inline char* print_whole(uint32_t value, char* out) noexcept:
    if value < SHORT_NUMBERS:
        return print_short(value, out)
    cdef uint32_t high = value // SHORT_NUMBERS
    if high < SHORT_NUMBERS:
        out = print_short(high, out)
    else:
        out = print_short(high // SHORT_NUMBERS, out)
        memcpy(out, digits + 4 * (high % SHORT_NUMBERS), 4)
        out += 4
    memcpy(out, digits + 4 * (value % SHORT_NUMBERS), 4)
    return out + 4


cdef char* print_number(int32_t signed_value, uint32_t placeholder, char* out) noexcept:
    cdef uint32_t value = -<uint32_t>signed_value if signed_value < 0 else signed_value
    out[0] = c"-"
    out += signed_value < 0
    if placeholder == PADDED:
        return print_whole(value, out)
    cdef uint32_t decimals = placeholder & 31
    if placeholder < DECIMAL or decimals - 1 > 7:
        return print_unusual(value, placeholder, out)
    cdef uint32_t whole = value // POWERS[decimals]
    cdef uint32_t fraction = (value - whole * POWERS[decimals]) * POWERS[8 - decimals]
    cdef uint32_t high = fraction // SHORT_NUMBERS, low = fraction % SHORT_NUMBERS
    out = print_whole(whole, out)
    out[0] = c"."
    memcpy(out + 1, digits + 4 * high, 4)
    memcpy(out + 5, digits + 4 * low, 4)
    if placeholder >= TRIMMED:
        decimals = 8 - trailing_zeros[low] - (trailing_zeros[high] & -<uint32_t>(low == 0))
        return out + decimals + (decimals > 0)
    return out + 1 + decimals


cdef char* print_listed(int32_t value, char* out) noexcept:
    out = print_number(value, PADDED, out)
    out[0] = c","
    return out + 1


cdef char* print_shape(Place* place, int32_t id, char* out, const Page* page) noexcept:
    cdef const Step* step = place.steps + place.first_steps[id]
    cdef const int32_t** slot = place.slots
    cdef const char* text = place.text
    cdef int32_t value
    while step.placeholder:
        out = print_text(text + step.start, step.length, out, page)
        value = slot[0][0]
        slot[0] += 1
        out = print_number(value, step.placeholder, out)
        slot += 1
        step += 1
    return print_text(text + step.start, step.length, out, page)


cdef char* print_unusual(uint32_t value, uint32_t placeholder, char* out) noexcept:
    """Any number at all, a digit at a time."""
    cdef int decimals = 0 if placeholder < DECIMAL else placeholder & 31
    cdef int width = placeholder & 31 if placeholder < DECIMAL else decimals + 1
    cdef char backwards[40]
    cdef int count = 0, trimmed = 0
    while value or count < max(width, 1):
        backwards[count] = 48 + value % 10
        value //= 10
        count += 1
    while placeholder >= TRIMMED and trimmed < decimals and backwards[trimmed] == c"0":
        trimmed += 1
    while count > trimmed:
        if count == decimals:
            out[0] = c"."
            out += 1
        count -= 1
        out[0] = backwards[count]
        out += 1
    return out


cdef class Cursor:
    def __cinit__(self, dictionary, Buffer ids=None, list slots=None):
        """Over literals, or over shapes and their slots. `ids` is None when the dictionary has one entry."""
        cdef Place* place = &self.place
        cdef Shapes shapes
        cdef int slot
        self.owners = [dictionary, ids, slots]
        place.id = &self.zero if ids is None else ints(ids)
        place.id_step = ids is not None
        if isinstance(dictionary, Shapes):
            shapes = dictionary
            place.text, place.steps = shapes.text.data, <Step*>shapes.steps.data
            place.first_steps, place.slots = ints(shapes.first_steps), self.slots
            for slot in range(shapes.slots):
                self.slots[slot] = ints(<Buffer?>slots[slot])
            place.list_lengths = <uint8_t*>shapes.list_lengths.data
            if ids is None and shapes.slots == 1 and shapes.text.size == 0:
                place.lone_placeholder, place.number = place.steps.placeholder, self.slots[0]
                place.slots = &place.number
        else:
            place.text = (<Lines?>dictionary).text.data
            place.bounds = <int64_t*>(<Lines>dictionary).bounds.data

    def over_haplotypes(self, Buffer matrix not None, Buffer phased not None, bint has_escapes):
        """Make this cursor, which is over the escaped genotypes, one over all of them."""
        self.owners += [matrix, phased]
        self.place.codes, self.place.phased = <uint8_t*>matrix.data, ints(phased)
        self.place.has_escapes = has_escapes
        return self
