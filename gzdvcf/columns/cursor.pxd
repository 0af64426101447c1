from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t
from libc.string cimport memcpy

from gzdvcf.columns.haplotypes cimport ESCAPED, print_genotype
from gzdvcf.columns.shapes cimport DECIMAL, MAX_SLOTS, PADDED, TRIMMED, Step


cdef enum:
    # One cell prints less than this, apart from long texts, which check for themselves.
    CELL_ROOM = 8192


cdef struct Place:
    # The next cell's id. `id_step` is 0 when all cells share one.
    const int32_t* id
    Py_ssize_t id_step
    const char* text
    # For literals.
    const int64_t* bounds
    # For shapes; NULL otherwise.
    const Step* steps
    const int32_t* first_steps
    const int32_t** slots
    # For a column whose one shape is one number: its placeholder, and its next value. 0 otherwise.
    uint32_t placeholder
    const int32_t* number
    # For haplotypes; NULL otherwise. The fields above then serve the escaped genotypes.
    const uint8_t* codes
    const int32_t* phased
    bint has_escapes


cdef class Cursor:
    cdef Place place
    cdef const int32_t* slots[MAX_SLOTS]
    cdef int32_t zero
    cdef list owners


cdef struct Page:
    # Printing may start a cell at or before `limit`. CELL_ROOM more bytes are allocated.
    const char* limit
    # 0000 to 9999.
    const char* digits


cdef const char* four_digits() noexcept
cdef char* print_unusual(uint32_t value, uint32_t placeholder, char* out) noexcept


cdef inline char* print_text(const char* text, size_t length, char* out, const Page* page) noexcept:
    """Past the page's limit if the text does not fit."""
    memcpy(out, text, 16)
    if length > 16:
        if <Py_ssize_t>length > page.limit - out:
            return <char*>page.limit + 1
        memcpy(out, text, length)
    return out + length


cdef inline char* print_small(uint32_t value, char* out, const char* digits) noexcept:
    cdef int length = 1 + (value > 9) + (value > 99) + (value > 999)
    memcpy(out, digits + 4 * value + 4 - length, 4)
    return out + length


cdef inline char* print_whole(uint32_t value, char* out, const char* digits) noexcept:
    if value < 10000:
        return print_small(value, out, digits)
    cdef uint32_t high = value // 10000
    if high < 10000:
        out = print_small(high, out, digits)
    else:
        out = print_small(high // 10000, out, digits)
        memcpy(out, digits + 4 * (high % 10000), 4)
        out += 4
    memcpy(out, digits + 4 * (value % 10000), 4)
    return out + 4


cdef inline char* print_number(
    int32_t signed_value, uint32_t placeholder, char* out, const char* digits
) noexcept:
    cdef uint32_t value = -<uint32_t>signed_value if signed_value < 0 else signed_value
    out[0] = c"-"
    out += signed_value < 0
    if placeholder == PADDED:
        return print_whole(value, out, digits)
    cdef uint32_t decimals = placeholder & 31, whole, fraction, power, high, low
    if placeholder < DECIMAL or decimals - 1 > 7:
        return print_unusual(value, placeholder, out)
    # Two tables follow the digits: the powers of ten, and the number of trailing zeros in four digits.
    cdef const uint32_t* powers = <const uint32_t*>(digits + 40000)
    cdef const uint8_t* zeros = <const uint8_t*>digits + 40064
    power = powers[decimals]
    whole = value // power
    fraction = (value - whole * power) * powers[8 - decimals]
    high, low = fraction // 10000, fraction % 10000
    out = print_whole(whole, out, digits)
    out[0] = c"."
    memcpy(out + 1, digits + 4 * high, 4)
    memcpy(out + 5, digits + 4 * low, 4)
    if placeholder >= TRIMMED:
        decimals = 8 - zeros[low] - (zeros[high] & -<uint32_t>(low == 0))
        return out + decimals + (decimals > 0)
    return out + 1 + decimals


cdef inline char* print_cell(Place* place, char* out, const Page* page) noexcept:
    """Print the next cell of a column, or of the escaped genotypes."""
    if place.placeholder:
        place.number += 1
        return print_number((place.number - 1)[0], place.placeholder, out, page.digits)
    cdef int32_t id = place.id[0]
    place.id += place.id_step
    cdef int64_t start
    if place.steps == NULL:
        start = place.bounds[id]
        return print_text(place.text + start, place.bounds[id + 1] - start - 1, out, page)
    cdef const Step* step = place.steps + place.first_steps[id]
    cdef const int32_t** slot = place.slots
    cdef const char* text = place.text
    cdef int32_t value
    while step.placeholder:
        out = print_text(text + step.start, step.length, out, page)
        value = slot[0][0]
        slot[0] += 1
        out = print_number(value, step.placeholder, out, page.digits)
        slot += 1
        step += 1
    return print_text(text + step.start, step.length, out, page)


cdef inline char* print_first_field(Place* place, char* out, const Page* page) noexcept:
    """Only a sample's first field can be haplotypes."""
    if place.codes != NULL:
        place.codes += 2
        if not place.has_escapes or (place.codes - 2)[0] != ESCAPED:
            return print_genotype(place.codes - 2, place.phased[0], out)
    return print_cell(place, out, page)


cdef inline void skip_cells(Place* place, Py_ssize_t count) noexcept:
    cdef Py_ssize_t i, slot, escapes = 0
    if place.codes != NULL:
        if place.has_escapes:
            for i in range(count):
                escapes += place.codes[2 * i] == ESCAPED
        place.codes += 2 * count
        count = escapes
    if place.placeholder:
        place.number += count
    elif place.steps != NULL and place.id_step:
        for i in range(count):
            for slot in range(place.first_steps[place.id[i] + 1] - place.first_steps[place.id[i]] - 1):
                place.slots[slot] += 1
    elif place.steps != NULL:
        for slot in range(place.first_steps[1] - 1):
            place.slots[slot] += count
    place.id += count * place.id_step
