"""Takes the numbers out of cells. Whatever it takes, its placeholder prints back exactly."""

from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t

from gzdvcf.codecs.bits cimport ints, load64, new_ints, trailing_zeros
from gzdvcf.columns.cells cimport Cell, Cells, cell_count
from gzdvcf.columns.dictionary cimport Dictionary, intern
from gzdvcf.columns.shapes cimport DECIMAL, MAX_DIGITS, MAX_SLOTS, PADDED, QUOTE, TRIMMED
from gzdvcf.vcf.buffer cimport Buffer, room


cdef enum:
    # So that any number fits 31 bits.
    SIGNIFICANT = 9

cdef uint32_t[10] POWERS = [1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000]


cdef struct Number:
    const char* end
    uint32_t value
    int placeholder


cdef inline bint is_digit(char byte) noexcept:
    return <uint8_t>(byte - 48) < 10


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
    cdef const char* last = at + MAX_DIGITS
    while at < last and is_digit(at[0]) and value[0] < POWERS[SIGNIFICANT - 1]:
        value[0] = 10 * value[0] + at[0] - 48
        at += 1
    return at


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
    if scale and decimals <= scale and count + scale <= SIGNIFICANT:
        if (decimals == 0) | ((number.end - 1)[0] != c"0"):
            number.value *= POWERS[scale - decimals]
            number.placeholder = TRIMMED + scale
    return number


def as_shapes(Cells cells not None, int scale):
    """The distinct shapes, each cell's id among them, and the numbers of each slot.

    With a `scale`, numbers written without trailing zeros are all brought to that many decimals.
    """
    cdef Dictionary dictionary = Dictionary()
    cdef Py_ssize_t i, count = cell_count(cells)
    cdef Buffer ids = new_ints(count), scratch = Buffer(), values
    cdef const Cell* places = <Cell*>cells.places.data
    cdef int32_t* slot_at[MAX_SLOTS]
    cdef int32_t* slot_end[MAX_SLOTS]
    cdef list slots = []
    cdef const char* start
    cdef const char* at
    cdef const char* end
    cdef char* shape
    cdef Py_ssize_t length
    cdef int slot, negative
    cdef Number number
    for slot in range(MAX_SLOTS):
        slot_at[slot] = slot_end[slot] = NULL
    for i in range(count):
        start = at = cells.text.data + places[i].start
        end = at + places[i].length
        shape = room(scratch, 2 * places[i].length)
        length = slot = 0
        while at < end:
            negative = (at[0] == c"-") & (at == start or (at - 1)[0] == c",")
            if is_digit(at[negative]) and slot < MAX_SLOTS:
                number = read_number(at + negative, at > start and is_digit((at - 1)[0]), scale)
                # Zero has no sign, and padding would come between the sign and the digits.
                if negative and (number.value == 0 or PADDED < number.placeholder < DECIMAL):
                    shape[length] = c"-"
                    length += 1
                    negative = 0
                if slot_at[slot] == slot_end[slot]:
                    if slot == len(slots):
                        slots.append(Buffer())
                    values = slots[slot]
                    values.size = values.capacity & ~3
                    slot_at[slot] = <int32_t*>room(values, 4 * (count if i == 0 else 16))
                    slot_end[slot] = <int32_t*>(values.data + (values.capacity & ~3))
                slot_at[slot][0] = (number.value ^ -negative) + negative
                slot_at[slot] += 1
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
        ints(ids)[i] = intern(dictionary, shape, length)
    for slot in range(len(slots)):
        values = slots[slot]
        values.size = <char*>slot_at[slot] - values.data
    return dictionary.entries, ids, slots


def usual_decimals(Cells cells not None):
    """The scale for a column that drops trailing zeros from a fixed number of decimals, or else 0."""
    cdef Py_ssize_t tally[MAX_DIGITS + 1]
    cdef Py_ssize_t i, total = 0, padded = 0
    cdef const Cell* places = <Cell*>cells.places.data
    cdef const char* at
    cdef const char* end
    cdef Number number
    cdef int scale, decimals
    for i in range(MAX_DIGITS + 1):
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
