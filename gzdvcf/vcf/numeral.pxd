"""A number as VCF writes it, cut into its sign, its digits and its exponent."""

from libc.stdint cimport int64_t

from gzdvcf.buffers.digits cimport NUMBER_LIMIT, is_digit, whole_number
from gzdvcf.buffers.slices cimport Text, between, end_of


cdef struct Numeral:
    bint negative
    # What follows the sign. The first `units` digits stand before the point, if there is one.
    Text magnitude
    Py_ssize_t units
    Py_ssize_t digits
    bint has_point
    bint has_exponent
    int64_t exponent


cdef inline bint is_sign(char byte) noexcept:
    return byte == c"-" or byte == c"+"


cdef inline const char* past_digits(const char* at, const char* end) noexcept:
    while at < end and is_digit(at[0]):
        at += 1
    return at


cdef inline bint read_numeral(Numeral* numeral, Text text) noexcept:
    """Whether the text, which is not empty, is such a number. The sign and magnitude are set in any case."""
    cdef const char* end = end_of(text)
    cdef const char* first = text.at + is_sign(text.at[0])
    cdef const char* point = past_digits(first, end)
    numeral.negative, numeral.magnitude = text.at[0] == c"-", between(first, end)
    numeral.has_point = point < end and point[0] == c"."
    cdef const char* stop = past_digits(point + numeral.has_point, end)
    numeral.units, numeral.digits = point - first, stop - first - numeral.has_point
    numeral.has_exponent, numeral.exponent = stop < end, 0
    if end - stop < 2 or stop[0] | 32 != c"e":
        return numeral.digits > 0 and stop == end
    cdef Text power = between(stop + 1 + is_sign(stop[1]), end)
    cdef int64_t size = min(<unsigned long long>whole_number(power), <unsigned long long>NUMBER_LIMIT)
    numeral.exponent = -size if stop[1] == c"-" else size
    return numeral.digits > 0 and power.size > 0 and past_digits(power.at, end) == end


cdef inline int digit_at(const Numeral* numeral, Py_ssize_t place) noexcept:
    """The digit at a place that counts from the first and skips the point. Beyond both ends lie zeros."""
    return numeral.magnitude.at[place + (place >= numeral.units)] - c"0" if 0 <= place < numeral.digits else 0


cdef inline bint spells(Text text, const char* word) noexcept:
    """Whether the text is the word in any case. The word is in lower case."""
    cdef Py_ssize_t i = 0
    while i < text.size and word[i] and text.at[i] | 32 == word[i]:
        i += 1
    return i == text.size and not word[i]


cdef inline bint is_infinity(Text magnitude) noexcept:
    return spells(magnitude, b"inf") or spells(magnitude, b"infinity")
