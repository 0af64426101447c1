"""Letters of DNA, in either case."""

from gzdvcf.buffers.slices cimport Text


cdef inline char upper(char letter) noexcept:
    return letter & ~32


cdef inline char cased_like(char letter, char model) noexcept:
    return upper(letter) | (model & 32)


cdef inline bint is_acgt(char letter) noexcept:
    cdef char base = upper(letter)
    return base == c"A" or base == c"C" or base == c"G" or base == c"T"


cdef inline bint are_acgt(Text text) noexcept:
    cdef Py_ssize_t i
    for i in range(text.size):
        if not is_acgt(text.at[i]):
            return False
    return True


cdef inline bint is_base(char letter) noexcept:
    return is_acgt(letter) or upper(letter) == c"N"


cdef inline bint is_bases(Text text) noexcept:
    cdef Py_ssize_t i
    for i in range(text.size):
        if not is_base(text.at[i]):
            return False
    return text.size > 0


cdef inline char complement(char letter) noexcept:
    """The base on the other strand, in the same case. Any letter but A, C, G and T stays as it is."""
    cdef char base = upper(letter)
    if base == c"A" or base == c"T":
        return letter ^ (c"A" ^ c"T")
    if base == c"C" or base == c"G":
        return letter ^ (c"C" ^ c"G")
    return letter


cdef inline bint same_letters(const char* one, const char* other, Py_ssize_t size) noexcept:
    cdef Py_ssize_t i
    for i in range(size):
        if upper(one[i] ^ other[i]):
            return False
    return True


cdef inline bint same_bases(Text one, Text other) noexcept:
    return one.size == other.size and same_letters(one.at, other.at, one.size)


cdef inline void reverse_complement(char* bases, Py_ssize_t size) noexcept:
    cdef Py_ssize_t i
    for i in range((size + 1) // 2):
        bases[i], bases[size - 1 - i] = complement(bases[size - 1 - i]), complement(bases[i])
