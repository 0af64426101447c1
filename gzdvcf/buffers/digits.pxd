"""Whole numbers to decimal digits and back."""

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from gzdvcf.buffers.bits cimport trailing_zeros
from gzdvcf.buffers.buffer cimport Buffer, room
from gzdvcf.buffers.slices cimport Text


cdef extern from *:
    # The least number that has too many digits for a position. Cython would take it for a Python int.
    const int64_t NUMBER_LIMIT "1000000000000000000LL"

cdef enum:
    # The sum of two such numbers still fits 64 bits.
    MAX_DIGITS = 18
    NUMBER_BYTES = 20
    NINE_DIGITS = 100_000_000


cdef inline bint is_digit(char byte) noexcept nogil:
    return <unsigned char>(byte - c"0") < 10


cdef inline int64_t whole_number(Text text) noexcept nogil:
    """The value of plain digits, or -1."""
    cdef int64_t value = 0
    cdef Py_ssize_t i
    if not 0 < text.size <= MAX_DIGITS:
        return -1
    for i in range(text.size):
        if not is_digit(text.at[i]):
            return -1
        value = value * 10 + (text.at[i] - c"0")
    return value


cdef inline uint64_t eight_digits(uint64_t value) noexcept nogil:
    """The digits of a number below 10**8, one in each byte, the first lowest.

    Each step divides all the lanes at once, by 100 or by 10.
    """
    cdef uint64_t lanes = value // 10_000 | value % 10_000 << 32
    cdef uint64_t high = lanes * 10486 >> 20 & 0x7F0000007FULL
    lanes = high | lanes - 100 * high << 16
    high = lanes * 103 >> 10 & 0x000F000F000F000FULL
    return high | lanes - 10 * high << 8


cdef inline char* copy_digits(char* out, uint64_t digits, int skipped) noexcept nogil:
    """Write the result of `eight_digits` less its first `skipped`, and give the end. Stores 8 bytes."""
    digits = (digits | 0x3030303030303030ULL) >> 8 * skipped
    memcpy(out, &digits, 8)
    return out + 8 - skipped


cdef inline char* copy_short_number(char* out, uint64_t value) noexcept nogil:
    """As `copy_number`, for up to eight digits."""
    if value < 10:
        out[0] = c"0" + value
        return out + 1
    cdef uint64_t digits = eight_digits(value)
    return copy_digits(out, digits, trailing_zeros(digits) // 8)


cdef inline char* copy_number(char* out, uint64_t value) noexcept nogil:
    """Write the number in decimal to room that was reserved, and give its end."""
    if value < NINE_DIGITS:
        return copy_short_number(out, value)
    cdef uint64_t high = value // NINE_DIGITS
    if high < NINE_DIGITS:
        out = copy_short_number(out, high)
    else:
        out = copy_digits(copy_short_number(out, high // NINE_DIGITS), eight_digits(high % NINE_DIGITS), 0)
    return copy_digits(out, eight_digits(value % NINE_DIGITS), 0)


cdef inline int put_number(Buffer out, uint64_t value) except -1 nogil:
    """Append the number in decimal."""
    cdef char* end = copy_number(room(out, NUMBER_BYTES), value)
    out.size = end - out.data
    return 0
