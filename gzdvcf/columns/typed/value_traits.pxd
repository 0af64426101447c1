"""The values in a cell: where each ends, and what it takes to hold it."""

from cpython.conversion cimport PyOS_string_to_double
from libc.stdint cimport int64_t, uint64_t, uint8_t

from gzdvcf.buffers.digits cimport MAX_DIGITS
from gzdvcf.buffers.slices cimport Text
from gzdvcf.columns.haplotypes cimport ESCAPED, NO_ALLELE
from gzdvcf.vcf.numeral cimport Numeral, digit_at, is_infinity, read_numeral, spells


# Traits. Each says that some narrower type will not do, so those of many values are joined with `|`.
cpdef enum:
    OVER_8_BITS = 1
    OVER_16_BITS = 2
    OVER_32_BITS = 4
    NO_INTEGER = 8
    # Too large or too small for a 32-bit float.
    EXTREME = 16
    NO_NUMBER = 32
    NO_CHARACTER = 64
    ALL_TRAITS = 127

cdef enum:
    EXTREME_EXPONENT = 38
    # Ten to this power is the greatest that a double holds exactly.
    EXACT_DECIMALS = 22

cdef double[EXACT_DECIMALS + 1] POWERS


cdef struct Scientific:
    # The first MAX_DIGITS significant digits, and the power of ten that they are to be multiplied by.
    uint64_t digits
    int64_t exponent
    bint negative
    # Infinity and NaN, which have no digits.
    bint is_word


cdef inline const char* value_end(const char* at, const char* end, bint genotype) noexcept:
    """The end of the value at `at`: the next comma, or in a genotype the next separator."""
    if genotype:
        while at < end and at[0] != c"/" and at[0] != c"|":
            at += 1
    else:
        while at < end and at[0] != c",":
            at += 1
    return at


cdef inline const char* first_value(const char* at, const char* end, bint genotype) noexcept:
    """Where a cell's first value starts. Since VCF 4.4, a genotype may start with a separator."""
    return at + (genotype and at < end and (at[0] == c"/" or at[0] == c"|"))


cdef inline bint is_diploid(const uint8_t* codes) noexcept:
    return codes[1] != NO_ALLELE and codes[0] != ESCAPED


cdef inline int integer_traits(uint64_t magnitude) noexcept:
    """The traits of an integer of this magnitude.

    A type's two least values stand for missing and fill, and a value may come to change its sign.
    """
    magnitude += 2
    return (magnitude >> 7 != 0) * OVER_8_BITS | (magnitude >> 15 != 0) * OVER_16_BITS | (
        magnitude >> 31 != 0
    ) * OVER_32_BITS


cdef inline int read_scientific(Text value, Scientific* number) noexcept:
    """Read a value that is not missing, and give its traits. With NO_NUMBER, `number` is of no use."""
    cdef int traits = NO_CHARACTER if value.size > 1 else 0
    cdef Numeral numeral
    cdef bint has_digits = read_numeral(&numeral, value)
    number.digits, number.exponent, number.negative, number.is_word = 0, 0, numeral.negative, not has_digits
    if not has_digits:
        if spells(numeral.magnitude, b"nan") or is_infinity(numeral.magnitude):
            return traits | NO_INTEGER
        return traits | NO_INTEGER | NO_NUMBER
    cdef Py_ssize_t taken = 0, significant = 0
    while taken < numeral.digits and significant < MAX_DIGITS:
        number.digits = 10 * number.digits + digit_at(&numeral, taken)
        significant += number.digits > 0
        taken += 1
    number.exponent = numeral.exponent + numeral.units - taken
    if taken == numeral.digits and not (numeral.has_point or numeral.has_exponent):
        return traits | integer_traits(number.digits)
    if significant and not -EXTREME_EXPONENT < number.exponent + significant - 1 < EXTREME_EXPONENT:
        traits |= EXTREME
    return traits | NO_INTEGER


cdef inline double real_of(const char* at, const Scientific* number) except? -1:
    """The double that is nearest to a number which `read_scientific` has read at this place."""
    cdef char* stop
    cdef double real = number.digits
    if number.is_word or number.digits >> 53 or not -EXACT_DECIMALS <= number.exponent <= EXACT_DECIMALS:
        # It stops at the delimiter that follows every value.
        return PyOS_string_to_double(at, &stop, NULL)
    real = real / POWERS[-number.exponent] if number.exponent < 0 else real * POWERS[number.exponent]
    return -real if number.negative else real
