from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t, uint8_t
from libc.string cimport memcpy

from gzdvcf.buffers.bits cimport prefetch
from gzdvcf.columns.haplotypes cimport ESCAPED, print_genotype
from gzdvcf.columns.shapes cimport MAX_SLOTS, PADDED, Step


cdef enum:
    # One cell prints less than this, apart from long texts, which check for themselves.
    CELL_ROOM = 8192
    SHORT_NUMBERS = 10000
    # The processor cannot follow so many streams at once, so each is asked for this many values early.
    AHEAD = 24


cdef struct Place:
    # A record may have a thousand columns, so the commonest need no more than the first line of cache.
    # The placeholder, if every cell is one number and nothing else. Its slot is then `number`.
    uint32_t lone_placeholder
    const int32_t* number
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
    const uint8_t* list_lengths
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
    const uint64_t* listed


cdef const uint64_t* listed_numbers() noexcept
cdef char* print_number(int32_t signed_value, uint32_t placeholder, char* out) noexcept
cdef char* print_listed(int32_t value, char* out) noexcept
cdef char* print_shape(Place* place, int32_t id, char* out, const Page* page) noexcept


cdef inline char* print_text(const char* text, size_t length, char* out, const Page* page) noexcept:
    """Copy a text, and give its end. That is past the page's limit if the text does not fit."""
    memcpy(out, text, 32)
    if length > 32:
        if <Py_ssize_t>length > page.limit - out:
            return <char*>page.limit + 1
        memcpy(out, text, length)
    return out + length


cdef inline char* print_cell(Place* place, char* out, const Page* page) noexcept:
    """Print the next cell of a column, or of the escaped genotypes."""
    cdef int32_t value
    cdef uint64_t listed
    if place.lone_placeholder:
        value = place.number[0]
        place.number += 1
        prefetch(place.number + AHEAD)
        if place.lone_placeholder != PADDED or <uint32_t>value >= SHORT_NUMBERS:
            return print_number(value, place.lone_placeholder, out)
        listed = page.listed[value]
        memcpy(out, &listed, 8)
        return out + (listed >> 56) - 1
    cdef int32_t id = place.id[0]
    place.id += place.id_step
    prefetch(place.id + AHEAD)
    cdef int64_t start
    if place.steps == NULL:
        start = place.bounds[id]
        return print_text(place.text + start, place.bounds[id + 1] - start - 1, out, page)
    cdef const int32_t** slot = place.slots
    cdef const int32_t** end = slot + place.list_lengths[id]
    cdef const Step* step
    if slot == end:
        step = place.steps + place.first_steps[id]
        if step.placeholder == 0:
            return print_text(place.text + step.start, step.length, out, page)
        if step.length | step[1].length | step[1].placeholder == 0:
            slot[0] += 1
            return print_number((slot[0] - 1)[0], step.placeholder, out)
        return print_shape(place, id, out, page)
    while slot < end:
        value = slot[0][0]
        slot[0] += 1
        prefetch(slot[0] + AHEAD)
        slot += 1
        if <uint32_t>value < SHORT_NUMBERS:
            listed = page.listed[value]
            memcpy(out, &listed, 8)
            out += listed >> 56
        else:
            out = print_listed(value, out)
    return out - 1


cdef inline char* print_first_field(Place* place, char* out, const Page* page) noexcept:
    """Print the next cell of a sample's first field, which alone can be haplotypes."""
    if place.codes != NULL:
        place.codes += 2
        if not place.has_escapes or (place.codes - 2)[0] != ESCAPED:
            return print_genotype(place.codes - 2, place.phased[0], out)
    return print_cell(place, out, page)


cdef inline void skip_cells(Place* place, Py_ssize_t count) noexcept:
    """Move past the next `count` cells without printing them."""
    cdef Py_ssize_t i, slot, escapes = 0
    if place.codes != NULL:
        if place.has_escapes:
            for i in range(count):
                escapes += place.codes[2 * i] == ESCAPED
        place.codes += 2 * count
        count = escapes
    if place.steps != NULL and place.id_step:
        for i in range(count):
            for slot in range(place.first_steps[place.id[i] + 1] - place.first_steps[place.id[i]] - 1):
                place.slots[slot] += 1
    elif place.steps != NULL and count:
        # A column with no cells may have no shape either.
        for slot in range(place.first_steps[1] - 1):
            place.slots[slot] += count
    place.id += count * place.id_step
