"""A cursor walks once through the cells of a decoded column, and prints or skips each.

It checks no bounds on its way. That is sound because a column's streams have one value for each cell of
their supports, and the supports come from the same layouts and shapes that steer the walk.
"""

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.lines cimport Lines
from libc.string cimport memset

from gzdvcf.buffers.bits cimport ints, leading_zeros
from gzdvcf.buffers.digits cimport copy_digits, copy_number, eight_digits
from gzdvcf.buffers.slices cimport between, copy
from gzdvcf.columns.shapes cimport DECIMAL, PADDED, TRIMMED, Shapes


# Each short number as it stands in a list: its digits and a comma, with their count in the last byte.
cdef uint64_t listed[SHORT_NUMBERS]
cdef uint32_t[9] POWERS = [1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000]


cdef const uint64_t* listed_numbers() noexcept:
    """The table of short numbers, which is filled when it is first asked for."""
    cdef char* word
    cdef int number, length
    for number in range(0 if listed[0] else SHORT_NUMBERS):
        word = <char*>&listed[number]
        length = copy_number(word, number) - word
        word[length], word[7] = c",", length + 1
    return listed


cdef char* print_number(int32_t signed_value, uint32_t placeholder, char* out) noexcept:
    """Print a slot's value in the form that its placeholder names, and give its end."""
    cdef uint32_t value = -<uint32_t>signed_value if signed_value < 0 else signed_value
    out[0] = c"-"
    out += signed_value < 0
    if placeholder == PADDED:
        return copy_number(out, value)
    cdef uint32_t decimals = placeholder & 31
    if placeholder < DECIMAL or decimals - 1 > 7:
        return print_unusual(value, placeholder, out)
    cdef uint32_t whole = value // POWERS[decimals]
    cdef uint64_t fraction = eight_digits((value - whole * POWERS[decimals]) * POWERS[8 - decimals])
    out = copy_number(out, whole)
    out[0] = c"."
    copy_digits(out + 1, fraction, 0)
    if placeholder >= TRIMMED:
        decimals = 8 - leading_zeros(fraction) // 8 if fraction else 0
    return out + decimals + (decimals > 0)


cdef char* print_listed(int32_t value, char* out) noexcept:
    """Print a whole number and a comma."""
    out = print_number(value, PADDED, out)
    out[0] = c","
    return out + 1


cdef char* print_shape(Place* place, int32_t id, char* out, const Page* page) noexcept:
    """Print a shape, with the next value of each slot for its placeholders."""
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
    """Print a number that is padded with zeros, or has no decimals or very many."""
    cdef int decimals = 0 if placeholder < DECIMAL else placeholder & 31
    cdef int width = placeholder & 31 if placeholder < DECIMAL else decimals + 1
    cdef char[64] padded
    memset(padded, c"0", 32)
    cdef char* end = copy_number(padded + 32, value)
    cdef char* point = end - decimals
    out = copy(out, between(min(padded + 32, end - width), point))
    while placeholder >= TRIMMED and end > point and (end - 1)[0] == c"0":
        end -= 1
    out[0] = c"."
    return copy(out + (end > point), between(point, end))


cdef class Cursor:
    """A place in a decoded column. It keeps alive the buffers that its `place` points into."""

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
