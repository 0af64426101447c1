# The values in a cell: where each ends, and what it takes to hold it.

from libc.stdint cimport int64_t, uint64_t, uint8_t

from gzdvcf.columns.haplotypes cimport ESCAPED, NO_ALLELE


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
    MOST_DIGITS = 18
    EXTREME_EXPONENT = 38


cdef struct Decimal:
    # The first MOST_DIGITS significant digits, and the power of ten that they are to be multiplied by.
    uint64_t digits
    int64_t exponent
    bint negative
    # Infinity and NaN, which have no digits.
    bint is_word


cdef inline const char* value_end(const char* at, const char* end, bint genotype) noexcept:
    if genotype:
        while at < end and at[0] != c"/" and at[0] != c"|":
            at += 1
    else:
        while at < end and at[0] != c",":
            at += 1
    return at


cdef inline const char* first_value(const char* at, const char* end, bint genotype) noexcept:
    """Since VCF 4.4, a genotype may start with a separator."""
    return at + (genotype and at < end and (at[0] == c"/" or at[0] == c"|"))


cdef inline bint is_missing(const char* at, const char* end) noexcept:
    return at == end or (at + 1 == end and at[0] == c".")


cdef inline bint is_diploid(const uint8_t* codes) noexcept:
    return codes[1] != NO_ALLELE and codes[0] != ESCAPED


cdef inline int integer_traits(uint64_t magnitude) noexcept:
    """A type's two least values stand for missing and fill, and a value may come to change its sign."""
    magnitude += 2
    return (magnitude >> 7 != 0) * OVER_8_BITS | (magnitude >> 15 != 0) * OVER_16_BITS | (
        magnitude >> 31 != 0
    ) * OVER_32_BITS


cdef inline bint spells(const char* at, const char* end, const char* word) noexcept:
    while at < end and word[0] and at[0] | 32 == word[0]:
        at += 1
        word += 1
    return at == end and not word[0]


cdef inline int read_decimal(const char* at, const char* end, Decimal* number) noexcept:
    """The traits of a value that is not missing. `number` is of no use if they include NO_NUMBER."""
    cdef int traits = NO_CHARACTER if end - at > 1 else 0
    cdef int64_t significant = 0, seen = 0, power = 0
    cdef bint after_point = False, shrinks
    number.digits = number.exponent = number.is_word = 0
    number.negative = at[0] == c"-"
    at += at[0] == c"-" or at[0] == c"+"
    cdef const char* start = at
    while at < end:
        if <uint8_t>(at[0] - 48) < 10:
            seen += 1
            significant += significant > 0 or at[0] != c"0"
            if significant <= MOST_DIGITS:
                number.digits = 10 * number.digits + (at[0] - 48)
            number.exponent += (significant > MOST_DIGITS) - after_point
        elif at[0] == c"." and not after_point:
            after_point = True
        else:
            break
        at += 1
    if not seen:
        number.is_word = spells(start, end, "nan") or spells(start, end, "inf")
        number.is_word |= spells(start, end, "infinity")
        return traits | NO_INTEGER | (0 if number.is_word else NO_NUMBER)
    if at == end and not after_point and significant <= MOST_DIGITS:
        return traits | integer_traits(number.digits)
    if at + 1 < end and at[0] | 32 == c"e":
        shrinks = at[1] == c"-"
        at += 1 + (at + 2 < end and (shrinks or at[1] == c"+"))
        while at < end and <uint8_t>(at[0] - 48) < 10:
            power = min(10 * power + at[0] - 48, 1 << 30)
            at += 1
        number.exponent += -power if shrinks else power
    if at != end:
        return traits | NO_INTEGER | NO_NUMBER
    power = number.exponent + min(significant, MOST_DIGITS) - 1
    if significant and not -EXTREME_EXPONENT < power < EXTREME_EXPONENT:
        traits |= EXTREME
    return traits | NO_INTEGER
