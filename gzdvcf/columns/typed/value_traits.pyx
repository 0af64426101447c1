"""Measures a column by its dictionary: the most values in a cell, and the traits of them all."""

from libc.stdint cimport INT32_MAX, int32_t
from libc.string cimport memset

from gzdvcf.buffers.bits cimport int_count, ints, zeroed_ints
from gzdvcf.buffers.buffer cimport Buffer, append, append_byte, room
from gzdvcf.buffers.lines cimport Lines, line_count, line_end, line_start
from gzdvcf.buffers.scan cimport count_byte
from gzdvcf.buffers.slices cimport between, is_missing
from gzdvcf.columns.shapes cimport DECIMAL, MAX_SLOTS, MAX_WIDTH, PADDED, QUOTE, TRIMMED


cdef enum:
    TEXT = NO_NUMBER | NO_CHARACTER

POWERS[:] = [10.0**power for power in range(EXACT_DECIMALS + 1)]


cdef inline Py_ssize_t measure_cell(const char* at, const char* end, bint genotype, int* traits) noexcept:
    """Count a cell's values, and add their traits to `traits`."""
    if traits[0] & TEXT == TEXT and not genotype:
        return count_byte(at, end, c",") + 1
    cdef Py_ssize_t count = 0
    cdef const char* stop
    cdef Scientific number
    at = first_value(at, end, genotype)
    while at <= end:
        stop = value_end(at, end, genotype)
        if not is_missing(between(at, stop)):
            traits[0] |= read_scientific(between(at, stop), &number)
        count += 1
        at = stop + 1
    return count


def measure_literals(Lines entries not None, bint genotype):
    """The width and the traits of a column of literals."""
    cdef Py_ssize_t entry, count, width = 0
    cdef int traits = 0
    for entry in range(line_count(entries)):
        count = measure_cell(line_start(entries, entry), line_end(entries, entry) - 1, genotype, &traits)
        width = max(width, count)
    return width, traits


def measure_shapes(Lines entries not None, Buffer ids not None, list slots not None, bint genotype):
    """The width and the traits of a column of shapes.

    Each shape is judged by a cell that it could stand for, and the integers by the slots' ranges.
    """
    cdef Buffer model = Buffer(), limits = zeroed_ints(line_count(entries) * len(slots))
    cdef Py_ssize_t entry, count, width = 0
    cdef int traits = 0
    cdef bint has_exponents = False
    for entry in range(line_count(entries)):
        model.size = 0
        has_exponents |= write_model(entries, entry, model, ints(limits) + entry * len(slots), &traits)
        count = measure_cell(model.data, model.data + model.size, genotype, &traits)
        width = max(width, count)
    if traits & TEXT == TEXT:
        return width, traits
    if has_exponents and reaches_limits(ids, slots, ints(limits)):
        traits |= EXTREME
    if genotype or not traits & NO_INTEGER:
        for values in slots:
            least, most = value_range(values)
            traits |= integer_traits(max(most, -least)) | (NO_CHARACTER if least < 0 or most > 9 else 0)
    return width, traits


cdef (int64_t, int64_t) value_range(Buffer values) noexcept:
    """The least and the greatest value, or two zeros if there is none."""
    cdef const int32_t* known = ints(values)
    cdef Py_ssize_t i, count = int_count(values)
    cdef int32_t least = known[0] if count else 0
    cdef int32_t most = least
    for i in range(count):
        least = min(least, known[i])
        most = max(most, known[i])
    return least, most


cdef int write_model(Lines entries, Py_ssize_t entry, Buffer model, int32_t* limits, int* traits) except -1:
    """Write to `model` a cell that the shape could stand for. True if the shape has an exponent.

    It also sets, for each slot that the shape has, the least value that is extreme.
    """
    cdef const uint8_t* at = <uint8_t*>line_start(entries, entry)
    cdef const uint8_t* end = <uint8_t*>line_end(entries, entry) - 1
    cdef bint continues = False, in_exponent = False, has_exponent = False
    cdef int64_t limit
    cdef int digits, _
    while at < end:
        digits = at[0] & MAX_WIDTH
        if at[0] < PADDED:
            append_byte(model, at[0])
            in_exponent = at[0] | 32 == c"e" or (in_exponent and (at[0] == c"-" or at[0] == c"+"))
            continues = False
            at += 1 + (at[0] == QUOTE)
            continue
        if continues:
            # The placeholder before was full, with nine digits, and was written as one.
            memset(room(model, digits + 8), c"9", digits + 8)
            model.size += digits + 8
        else:
            append(model, <char*>b"1.1", 3 if DECIMAL <= at[0] < TRIMMED else 1)
        limit = EXTREME_EXPONENT
        if at[0] >= TRIMMED:
            traits[0] |= NO_INTEGER | NO_CHARACTER
            for _ in range(digits):
                limit = min(10 * limit, INT32_MAX)
        elif at[0] > PADDED + 1:
            traits[0] |= NO_CHARACTER
        limits[0] = limit if in_exponent else INT32_MAX
        has_exponent |= in_exponent
        continues, in_exponent = True, False
        limits += 1
        at += 1
    return has_exponent


cdef bint reaches_limits(Buffer ids, list slots, const int32_t* limits) except -1:
    """Whether any number reaches the limit that `write_model` set for its shape and slot."""
    cdef const int32_t* values[MAX_SLOTS]
    cdef const int32_t* own
    cdef Py_ssize_t cell, slot, count = len(slots)
    for slot in range(count):
        values[slot] = ints(<Buffer?>slots[slot])
    for cell in range(int_count(ids)):
        own = limits + ints(ids)[cell] * count
        slot = 0
        while slot < count and own[slot]:
            if values[slot][0] >= own[slot]:
                return True
            values[slot] += 1
            slot += 1
    return False


def haplotype_ploidy(Buffer matrix not None):
    """The greatest ploidy among the genotypes that are not escaped."""
    cdef const uint8_t* codes = <uint8_t*>matrix.data
    cdef Py_ssize_t i
    for i in range(0, <Py_ssize_t>matrix.size, 2):
        if is_diploid(codes + i):
            return 2
    return 1
