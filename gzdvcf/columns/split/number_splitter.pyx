"""Takes the numbers out of cells. Whatever it takes, its placeholder prints back exactly."""

cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t, uint8_t

from gzdvcf.buffers.bits cimport ints, leading_zeros, load64, new_ints, trailing_zeros
from gzdvcf.buffers.buffer cimport Buffer, room
from gzdvcf.buffers.digits cimport is_digit
from gzdvcf.buffers.scan cimport cell_stops
from gzdvcf.columns.shapes cimport DECIMAL, MAX_SLOTS, MAX_WIDTH, PADDED, QUOTE, TRIMMED
from gzdvcf.columns.split.cells cimport Cell, Cells, cell_count, prefetch_cell
from gzdvcf.columns.split.dictionary cimport Dictionary, intern


cdef enum:
    # So that any number fits 31 bits.
    SIGNIFICANT = 9
    BATCH = 1 << 16

cdef uint32_t[10] POWERS = [1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000]


cdef struct Number:
    const char* end
    uint32_t value
    int placeholder


cdef inline int leading_digits(const char* at, uint32_t* value) noexcept:
    """Read the one to eight digits at `at`, all at once, and give their count."""
    cdef uint64_t ones = ~<uint64_t>0 // 255
    cdef uint64_t word = load64(at) ^ 48 * ones
    cdef uint64_t others = (((word & 127 * ones) + 118 * ones) | word) & 128 * ones
    cdef int count = trailing_zeros(others) >> 3 if others else 8
    word <<= 64 - 8 * count
    word = (word * 10 + (word >> 8)) & ~<uint64_t>0 // 257
    word = (word * 100 + (word >> 16)) & ~<uint64_t>0 // 65537
    value[0] = <uint32_t>(word * 10000 + (word >> 32))
    return count


cdef inline const char* more_digits(const char* at, uint32_t* value) noexcept:
    """Add digits to `value` for as long as they fit, and give where that ends."""
    cdef const char* last = at + MAX_WIDTH
    while at < last and is_digit(at[0]) and value[0] < POWERS[SIGNIFICANT - 1]:
        value[0] = 10 * value[0] + at[0] - 48
        at += 1
    return at


cdef inline bint is_trimmed(const char* end, int count, int decimals, int scale) noexcept:
    """Whether a number with these digits is one of `scale` decimals that lost its trailing zeros."""
    return (decimals <= scale) & (count + scale <= SIGNIFICANT) & ((decimals == 0) | ((end - 1)[0] != c"0"))


cdef inline Number read_number(const char* at, bint continued, int scale) noexcept:
    """The number at a digit. One that `continued` a longer run of digits keeps its width."""
    cdef Number number
    cdef uint32_t fraction
    cdef int decimals = 0, count = leading_digits(at, &number.value)
    number.end = at + count
    number.placeholder = PADDED
    if continued or count == 8 or (at[0] == c"0") & (count > 1):
        number.value = 0
        number.end = more_digits(at, &number.value)
        count = number.end - at
        if continued or at[0] == c"0":
            number.placeholder += count
            return number
    if number.end[0] == c"." and is_digit(number.end[1]) and count < SIGNIFICANT:
        decimals = leading_digits(number.end + 1, &fraction)
        if count + decimals < SIGNIFICANT:
            number.value = number.value * POWERS[decimals] + fraction
        else:
            decimals = more_digits(number.end + 1, &number.value) - number.end - 1
        number.end += 1 + decimals
        number.placeholder = DECIMAL + decimals
    if scale and is_trimmed(number.end, count, decimals, scale):
        number.value *= POWERS[scale - decimals]
        number.placeholder = TRIMMED + scale
    return number


@cython.internal
@cython.final
cdef class Shaper:
    """Gathers the shapes of a column's cells, and the numbers of each slot."""

    cdef Dictionary dictionary
    cdef Buffer scratch
    cdef list slots
    cdef int32_t* slot_at[MAX_SLOTS]
    # Every slot that is open has room for the cells of the current batch.
    cdef Py_ssize_t batch
    cdef int scale

    def __cinit__(self, int scale):
        self.dictionary, self.scratch, self.slots, self.scale = Dictionary(), Buffer(), [], scale

    cdef int settle_slots(self, Py_ssize_t batch) except -1:
        """Count what was written, and make room for `batch` more cells."""
        cdef Buffer values
        cdef Py_ssize_t slot
        self.batch = batch
        for slot in range(len(self.slots)):
            values = self.slots[slot]
            values.size = <char*>self.slot_at[slot] - values.data
            self.slot_at[slot] = <int32_t*>room(values, 4 * batch)
        return 0

    cdef int32_t add(self, const char* start, const char* end) except -1:
        """Take out the numbers of any cell, and give its shape's id."""
        cdef char* shape = room(self.scratch, 2 * (end - start))
        cdef const char* at = start
        cdef Py_ssize_t length = 0
        cdef int slot = 0, negative
        cdef Number number
        while at < end:
            negative = (at[0] == c"-") & (at == start or (at - 1)[0] == c",")
            if is_digit(at[negative]) and slot < MAX_SLOTS:
                number = read_number(at + negative, at > start and is_digit((at - 1)[0]), self.scale)
                # Zero has no sign, and padding would come between the sign and the digits.
                if negative & ((number.value == 0) | (PADDED < number.placeholder < DECIMAL)):
                    shape[length] = c"-"
                    length += 1
                    negative = 0
                if slot == len(self.slots):
                    self.slots.append(Buffer(4 * self.batch))
                    self.slot_at[slot] = ints(self.slots[slot])
                self.slot_at[slot][0] = (number.value ^ -negative) + negative
                self.slot_at[slot] += 1
                slot += 1
                shape[length] = number.placeholder
                length += 1
                at = number.end
                if at == end or is_digit(at[0]):
                    continue
            if <uint8_t>at[0] >= PADDED:
                shape[length] = QUOTE
                length += 1
            shape[length] = at[0]
            length += 1
            at += 1
        return intern(self.dictionary, shape, length)


cdef inline uint64_t read_plain_list(
    const char* at, const char* end, int32_t** slot_at, int slots, int scale
) noexcept:
    """Read up to four short numbers between commas, and give their shape, or 0 for any other cell.

    The numbers are written to their slots, which are not moved on.
    """
    cdef uint64_t shape = 0
    cdef uint32_t value, fraction, placeholder
    cdef int slot, negative, count, decimals
    for slot in range(slots):
        negative = at[0] == c"-"
        at += negative
        if not is_digit(at[0]):
            return 0
        count = leading_digits(at, &value)
        if (at[0] == c"0") & (count > 1):
            return 0
        if count == 8 and is_digit(at[8]):
            # A tenth digit is no comma, so it ends the attempt below.
            value, count = 10 * value + at[8] - 48, 9
        at += count
        decimals, placeholder = 0, PADDED
        if at[0] == c".":
            if not is_digit(at[1]):
                return 0
            decimals = leading_digits(at + 1, &fraction)
            if count + decimals >= SIGNIFICANT:
                return 0
            value, placeholder = value * POWERS[decimals] + fraction, DECIMAL + decimals
            at += 1 + decimals
        if scale and is_trimmed(at, count, decimals, scale):
            value, placeholder = value * POWERS[scale - decimals], TRIMMED + scale
        if negative & (value == 0):
            return 0
        slot_at[slot][0] = (value ^ -negative) + negative
        shape |= <uint64_t>placeholder << 16 * slot
        if at == end:
            return shape
        if at[0] != c",":
            return 0
        shape |= <uint64_t>c"," << 16 * slot + 8
        at += 1
    return 0


cdef inline bint read_short_whole(const char* at, uint32_t length, int32_t* value) noexcept:
    """Read the commonest cell, a number of one to four digits. False for any other."""
    if length - 1 > 3:
        return False
    cdef uint32_t word = <uint32_t>load64(at) ^ 0x30303030
    cdef bint padded = (word & 255 == 0) & (length > 1)
    word <<= 32 - 8 * length
    cdef uint32_t pairs = (word * 10 + (word >> 8)) & 0xFF00FF
    value[0] = (pairs & 255) * 100 + (pairs >> 16)
    return not (padded | ((word | word + 0x06060606) & ~<uint32_t>0x0F0F0F0F))


cdef inline bint read_short_wholes(const char* at, uint32_t length, int32_t** slot_at, int count) noexcept:
    """The same for a list of exactly `count` of them. The slots are not moved on."""
    if count == 1 or length > 16:
        return count == 1 and read_short_whole(at, length, slot_at[0])
    cdef uint32_t end, start = 0, ends = cell_stops(at, c",", c",") & ((1 << length) - 1) | 1 << length
    cdef int slot
    for slot in range(count):
        if ends == 0:
            return False
        end = trailing_zeros(ends)
        if not read_short_whole(at + start, end - start, slot_at[slot]):
            return False
        start = end + 1
        ends &= ends - 1
    return ends == 0


def as_shapes(Cells cells not None, int scale):
    """The distinct shapes, each cell's id among them, and the numbers of each slot.

    With a `scale`, numbers written without trailing zeros are all brought to that many decimals.
    """
    cdef Shaper shaper = Shaper(scale)
    cdef Py_ssize_t i, first, count = cell_count(cells)
    cdef Buffer ids = new_ints(count)
    cdef int32_t* out = ints(ids)
    cdef int32_t** slot_at = shaper.slot_at
    cdef const Cell* places = <Cell*>cells.places.data
    cdef const char* text = cells.text.data
    cdef const char* at
    cdef uint64_t shape, last_shape = 0
    cdef int32_t last_id = 0, dot_id = -1
    cdef int slot, length, numbers = 0, open_slots = 0
    cdef bint is_dot, whole = False
    cdef uint64_t four_wholes = (PADDED | c"," << 8) * (~<uint64_t>0 // 65535)
    for first in range(0, count, BATCH):
        shaper.settle_slots(min(count - first, BATCH))
        for i in range(first, min(first + BATCH, count)):
            prefetch_cell(text, places, i, count)
            at = text + places[i].start
            if not (whole and read_short_wholes(at, places[i].length, slot_at, numbers)):
                shape = read_plain_list(at, at + places[i].length, slot_at, open_slots, scale)
                if shape == 0:
                    is_dot = (places[i].length == 1) & (at[0] == c".")
                    out[i] = dot_id if is_dot and dot_id >= 0 else shaper.add(at, at + places[i].length)
                    dot_id = out[i] if is_dot else dot_id
                    open_slots = min(len(shaper.slots), 4)
                    continue
                if shape != last_shape:
                    last_shape, length = shape, 8 - (leading_zeros(shape) >> 3)
                    last_id = intern(shaper.dictionary, <char*>&shape, length)
                    numbers = (length + 1) >> 1
                    whole = not scale and shape == four_wholes & ((<uint64_t>1 << 8 * length) - 1)
            out[i] = last_id
            for slot in range(numbers):
                slot_at[slot] += 1
    shaper.settle_slots(0)
    return shaper.dictionary.entries, ids, shaper.slots


def usual_decimals(Cells cells not None):
    """The scale for a column that drops trailing zeros from a fixed number of decimals, or else 0."""
    cdef Py_ssize_t tally[MAX_WIDTH + 1]
    cdef Py_ssize_t i, total = 0, padded = 0
    cdef const Cell* places = <Cell*>cells.places.data
    cdef const char* at
    cdef const char* end
    cdef Number number
    cdef int scale, decimals
    for i in range(MAX_WIDTH + 1):
        tally[i] = 0
    for i in range(cell_count(cells)):
        at = cells.text.data + places[i].start
        end = at + places[i].length
        while at < end:
            if not is_digit(at[0]):
                at += 1
                continue
            number = read_number(at, False, 0)
            at = number.end
            if number.placeholder > DECIMAL:
                tally[number.placeholder - DECIMAL] += 1
                total += 1
                padded += (at - 1)[0] == c"0"
    scale = 0
    for decimals in range(1, SIGNIFICANT):
        if tally[decimals] > tally[scale]:
            scale = decimals
    return scale if 4 * tally[scale] >= 3 * total and 20 * padded <= total else 0
