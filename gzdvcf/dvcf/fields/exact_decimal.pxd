"""Exact arithmetic on numbers as VCF writes them, none of them negative."""

from libc.stdint cimport int64_t, uint8_t

from gzdvcf.buffers.buffer cimport Buffer, room
from gzdvcf.buffers.digits cimport MAX_DIGITS, NUMBER_BYTES, copy_number
from gzdvcf.buffers.slices cimport Text
from gzdvcf.vcf.numeral cimport Numeral, digit_at, read_numeral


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


cdef inline bint read_decimal(Decimal* number, Text text) noexcept:
    """Read a number from zero up, or return False. `2.30e-04` has six places, as `0.000230` has."""
    cdef Numeral numeral
    if not (text.size and read_numeral(&numeral, text) and -MAX_PLACES <= numeral.exponent <= MAX_PLACES):
        return False
    cdef Py_ssize_t i, units = numeral.units + numeral.exponent
    if units > MAX_DIGITS or numeral.digits - units > MAX_PLACES:
        return False
    number.whole, number.places = 0, max(numeral.digits - units, 0)
    for i in range(units):
        number.whole = number.whole * 10 + digit_at(&numeral, i)
    for i in range(number.places):
        number.fraction[i] = digit_at(&numeral, units + i)
    number.is_plain = (
        not numeral.has_exponent and numeral.has_point == (number.places > 0)
        and (text.at[0] > c"0" or (text.at[0] == c"0" and units == 1))
    )
    return not numeral.negative or is_zero(number)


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
    """The number in billionths, rounded down. Its whole part must be under a billion."""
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
