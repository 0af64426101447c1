"""A cursor walks once through the cells of a decoded column, and prints or skips each.

It checks no bounds on its way. That is sound because a column's streams have one value for each cell of
their supports, and the supports come from the same layouts and shapes that steer the walk.
"""

from gzdvcf.codecs.bits cimport ints
from gzdvcf.columns.shapes cimport Shapes
from gzdvcf.vcf.buffer cimport Buffer
from gzdvcf.vcf.lines cimport Lines


cdef uint32_t digit_tables[12516]
cdef bint digit_tables_ready = False


cdef const char* four_digits() noexcept:
    global digit_tables_ready
    cdef char* digits = <char*>digit_tables
    cdef uint32_t i, place, rest
    if not digit_tables_ready:
        for i in range(10000):
            rest = i
            for place in range(4):
                digits[4 * i + 3 - place] = 48 + rest % 10
                rest //= 10
            digits[40064 + i] = (i % 10 == 0) + (i % 100 == 0) + (i % 1000 == 0) + (i == 0)
        for i in range(10):
            digit_tables[10000 + i] = 10 * digit_tables[9999 + i] if i else 1
        digit_tables_ready = True
    return digits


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
            if ids is None and shapes.slots == 1 and shapes.text.size == 0:
                place.placeholder, place.number = place.steps[0].placeholder, self.slots[0]
        else:
            place.text = (<Lines?>dictionary).text.data
            place.bounds = <int64_t*>(<Lines>dictionary).bounds.data

    def over_haplotypes(self, Buffer matrix not None, Buffer phased not None, bint has_escapes):
        """Make this cursor, which is over the escaped genotypes, one over all of them."""
        self.owners += [matrix, phased]
        self.place.codes, self.place.phased = <uint8_t*>matrix.data, ints(phased)
        self.place.has_escapes = has_escapes
        return self
