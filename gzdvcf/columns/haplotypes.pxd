# A genotype of one or two alleles as two codes, one byte each, with one separator kept for its whole row.

from libc.stdint cimport uint16_t, uint32_t, uint8_t
from libc.string cimport memcpy


cdef enum:
    # Codes below this are allele numbers.
    MISSING = 61
    # As the second code: the genotype is haploid.
    NO_ALLELE = 62
    # As the first code: the genotype is in a column of its own, as text.
    ESCAPED = 63
    # Added to the second code: this genotype has the separator that its row does not.
    OTHER_SEPARATOR = 64


cdef inline char separator_of(bint phased) noexcept nogil:
    return c"|" if phased else c"/"


cdef inline bint read_plain_row(
    const char* text, Py_ssize_t lanes, char separator, uint8_t* codes
) noexcept nogil:
    """Convert `lanes` genotypes like `0|1`, each followed by a tab, all at once. False if any is unlike."""
    cdef uint32_t cell, wrong = 0, pattern = 48 | separator << 8 | 48 << 16 | 9 << 24
    cdef uint16_t pair
    cdef Py_ssize_t lane
    for lane in range(lanes):
        memcpy(&cell, text + 4 * lane, 4)
        cell ^= pattern
        wrong |= cell | (cell + 0x60006)
        pair = cell | cell >> 8
        memcpy(codes + 2 * lane, &pair, 2)
    return wrong & ~<uint32_t>0xF000F == 0


cdef inline bint print_plain_row(
    const uint8_t* codes, Py_ssize_t lanes, char separator, char* out
) noexcept nogil:
    """Print each genotype after a tab, in four bytes, unless any needs another form. True if it did."""
    cdef uint32_t cell, pattern = 9 | 48 << 8 | separator << 16 | 48 << 24
    cdef uint16_t pair
    cdef uint8_t greatest = 0
    cdef Py_ssize_t lane
    for lane in range(2 * lanes):
        greatest = max(greatest, codes[lane])
    for lane in range(lanes if greatest < 10 else 0):
        memcpy(&pair, codes + 2 * lane, 2)
        cell = pattern + ((pair & 255) << 8) + (<uint32_t>(pair >> 8) << 24)
        memcpy(out + 4 * lane, &cell, 4)
    return greatest < 10


cdef inline const char* read_allele(const char* at, uint8_t* code) noexcept nogil:
    """Read an allele's code, and give where the allele ends, or NULL if it has no code."""
    cdef uint8_t first = at[0] - 48, second = at[1] - 48
    if first > 9:
        code[0] = MISSING
        return at + 1 if at[0] == c"." else NULL
    if second > 9:
        code[0] = first
        return at + 1
    code[0] = 10 * first + second
    return at + 2 if first and code[0] < MISSING else NULL


cdef inline bint read_genotype(
    const char* at, const char* end, char separator, uint8_t* codes
) noexcept nogil:
    """Read a genotype as two codes. False if it must be escaped."""
    cdef uint8_t first = at[0] - 48, second = at[2] - 48
    if (end - at == 3) & (first < 10) & (second < 10) & (at[1] == separator):
        codes[0], codes[1] = first, second
        return True
    at = read_allele(at, codes)
    codes[1] = NO_ALLELE
    cdef bint other
    if at != NULL and at < end and (at[0] == c"|" or at[0] == c"/"):
        other = at[0] != separator
        at = read_allele(at + 1, codes + 1)
        codes[1] += OTHER_SEPARATOR * other
    if at != end:
        codes[0], codes[1] = ESCAPED, 0
    return at == end


cdef inline char* print_allele(uint8_t code, char* out) noexcept nogil:
    if code < 10:
        out[0] = 48 + code
    elif code >= MISSING:
        out[0] = c"."
    else:
        out[0], out[1] = 48 + code // 10, 48 + code % 10
        return out + 2
    return out + 1


cdef inline char* print_genotype(const uint8_t* codes, bint phased, char* out) noexcept nogil:
    cdef uint8_t second = codes[1]
    out = print_allele(codes[0], out)
    if second == NO_ALLELE:
        return out
    out[0] = separator_of(phased != (second >= OTHER_SEPARATOR))
    return print_allele(second & (OTHER_SEPARATOR - 1), out + 1)


cdef inline uint8_t genotype_length(const uint8_t* codes) noexcept nogil:
    """How many bytes `print_genotype` writes."""
    cdef uint8_t first = codes[0], second = codes[1] & (OTHER_SEPARATOR - 1)
    return 1 + (10 <= first) - (MISSING <= first) + (codes[1] != NO_ALLELE) * (
        2 + (10 <= second) - (MISSING <= second)
    )
