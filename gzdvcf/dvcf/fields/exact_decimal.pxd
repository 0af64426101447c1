"""Exact arithmetic on numbers as VCF writes them, none of them negative."""

from libc.stdint cimport int64_t, uint8_t

from gzdvcf.buffers.buffer cimport Buffer, room
from gzdvcf.buffers.slices cimport (
    MAX_DIGITS, NUMBER_BYTES, Text, between, copy_number, end_of, is_digit, whole_number,
)


cdef enum:
    # Enough for any double.
    MAX_PLACES = 400


cdef struct Decimal:
    # Below zero only after `subtract`. The value is always `whole` plus the fraction.
    int64_t whole
    int places
    # Whether `put_decimal` gives the text that was read.
    bint is_plain
    uint8_t fraction[MAX_PLACES]


cdef inline void set_whole(Decimal* number, int64_t whole) noexcept:
    number.whole = whole
    number.places = 0


cdef inline bint is_zero(const Decimal* number) noexcept:
    cdef int i
    for i in range(number.places):
        if number.fraction[i]:
            return False
    return number.whole == 0


cdef inline bint is_sign(char byte) noexcept:
    return byte == c"-" or byte == c"+"


cdef inline bint read_exponent(const char* at, const char* end, Py_ssize_t* exponent) noexcept:
    if end - at < 2 or (at[0] != c"e" and at[0] != c"E"):
        return False
    cdef int64_t magnitude = whole_number(between(at + 1 + is_sign(at[1]), end))
    exponent[0] = -magnitude if at[1] == c"-" else magnitude
    return 0 <= magnitude <= MAX_PLACES


cdef inline bint read_decimal(Decimal* number, Text text) noexcept:
    """False for anything but a number from zero up. `2.30e-04` has six places, as `0.000230` has."""
    cdef const char* end = end_of(text)
    cdef const char* first = text.at + 1 if text.size and is_sign(text.at[0]) else text.at
    cdef const char* point = first
    while point < end and is_digit(point[0]):
        point += 1
    cdef const char* stop = point + 1 if point < end and point[0] == c"." else point
    while stop < end and is_digit(stop[0]):
        stop += 1
    cdef Py_ssize_t before = point - first
    cdef Py_ssize_t digits = stop - first - (stop > point)
    cdef Py_ssize_t i, exponent = 0
    if digits == 0 or (stop < end and not read_exponent(stop, end, &exponent)):
        return False
    cdef Py_ssize_t units = before + exponent
    if units > MAX_DIGITS or digits - units > MAX_PLACES:
        return False
    cdef int64_t whole = 0
    for i in range(units):
        whole = whole * 10 + (first[i + (i >= before)] - c"0" if i < digits else 0)
    for i in range(units, digits):
        number.fraction[i - units] = first[i + (i >= before)] - c"0" if i >= 0 else 0
    number.whole, number.places = whole, max(digits - units, 0)
    number.is_plain = (
        first == text.at and stop == end and stop != point + 1 and (before == 1 or first[0] > c"0")
    )
    return text.at[0] != c"-" or is_zero(number)


cdef inline void pad(Decimal* number, int places) noexcept:
    while number.places < places:
        number.fraction[number.places] = 0
        number.places += 1


cdef inline void subtract(Decimal* number, const Decimal* part) noexcept:
    cdef int i, digit, borrow = 0
    pad(number, part.places)
    for i in range(part.places - 1, -1, -1):
        digit = number.fraction[i] - part.fraction[i] - borrow
        borrow = digit < 0
        number.fraction[i] = digit + 10 * borrow
    number.whole -= part.whole + borrow


cdef inline int64_t billionths(const Decimal* number) noexcept:
    """Rounded down. The whole part must be under a billion."""
    cdef int64_t value = number.whole
    cdef int i
    for i in range(9):
        value = value * 10 + (number.fraction[i] if i < number.places else 0)
    return value


cdef inline int put_decimal(Buffer out, const Decimal* number) except -1:
    cdef char* at = copy_number(room(out, NUMBER_BYTES + 1 + number.places), number.whole)
    cdef int i
    if number.places:
        at[0] = c"."
        for i in range(number.places):
            at[1 + i] = c"0" + number.fraction[i]
        at += 1 + number.places
    out.size = at - out.data
    return 0
