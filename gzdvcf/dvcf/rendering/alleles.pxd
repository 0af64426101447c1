from libc.string cimport memcmp

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.slices cimport Text, last_byte
from gzdvcf.dvcf.rendering.bases cimport upper
from gzdvcf.dvcf.rendering.link cimport Link, Xstrand


# How one rendition's alleles are numbered in the other: REF and allele `pivot` change places, or a new REF
# is put in front (growth 1), or REF is taken away (growth -1).
cdef struct Permutation:
    Py_ssize_t count
    Py_ssize_t pivot
    int growth


cdef inline bint moves_alleles(const Permutation* order) noexcept:
    return order.pivot != 0 or order.growth != 0


cdef inline bint is_simple_switch(const Permutation* order) noexcept:
    return order.pivot == 1 and order.count == 2


cdef inline Py_ssize_t other_number(const Permutation* order, Py_ssize_t own) noexcept:
    """An allele's number in the other rendition, or -1 if that lacks it."""
    if own == 0 or own == order.pivot:
        return order.pivot - own + order.growth
    return own + order.growth


cdef inline Py_ssize_t own_number(const Permutation* order, Py_ssize_t other) noexcept:
    """An allele's number in this rendition, or -1 if this lacks it."""
    return other_number(order, other) - 2 * order.growth


# The archive stores these numbers. DUAL_STATUSES in statuses.py has their names.
cdef enum Status:
    SAME_SNP = 0
    SAME_INDEL = 1
    SAME_STRUCTURAL = 2
    SWITCH_SNP = 3
    SWITCH_INDEL = 4
    NEW_REF_SNP = 5
    MULTI_ALT_SWITCH = 6
    NEW_ALLELE = 7


cdef class Alleles:
    # Set by `read`. Lengths and first bases are those of the alleles that are spelled in bases.
    cdef Text* own
    cdef Py_ssize_t count
    cdef bint has_breakend
    cdef bint has_symbol
    cdef bint has_alt_bases
    cdef bint is_readable
    cdef bint one_length
    cdef bint one_anchor
    cdef Py_ssize_t longest_alt
    # Set by `match`. `spelled` has each of the own alleles as the other rendition writes it.
    cdef Text* spelled
    cdef Text other_ref
    cdef Permutation order
    cdef Xstrand xstrand
    cdef bint is_turned
    cdef bint replaces_ref
    cdef Buffer own_table
    cdef Buffer spelled_table
    cdef Buffer turned

    cdef int read(self, Text ref, Text alt) except -1
    cdef Xstrand reverse_xstrand(self) noexcept
    cdef str match(self, const Link* link)
    cdef void keep(self, Text ref) noexcept
    cdef int turn_all(self, char anchor) except -1
    cdef str take_carried(self, Text carried)
    cdef str find_other_ref(self, const Link* link)
    cdef Status status(self) noexcept
    cdef bint changes(self) noexcept
    cdef bint needs_carrying(self) noexcept
    cdef bint carried_agree(self) noexcept
    cdef Text other(self, Py_ssize_t number) noexcept
    cdef int put_other_alt(self, Buffer out) except -1
    cdef int put_spelled(self, Buffer out) except -1
    cdef int put_own_as_carried(self, Buffer out) except -1


cdef inline bint is_spelled_out(Text allele) noexcept:
    """Whether an allele that `read` accepted is made of bases."""
    return c"A" <= upper(allele.at[0]) <= c"Z" and c"A" <= upper(last_byte(allele)) <= c"Z"


cdef inline bint is_star(Text allele) noexcept:
    """Whether it stands for a deletion that spans the record."""
    return allele.size == 1 and allele.at[0] == c"*"


cdef inline bint passes_through(Text allele) noexcept:
    """Whether the allele stands for no bases of its own, and so is never changed or compared."""
    if allele.size == 1:
        return allele.at[0] == c"*" or allele.at[0] == c"."
    if allele.size == 3:
        return memcmp(allele.at, b"<*>", 3) == 0
    return allele.size == 9 and memcmp(allele.at, b"<NON_REF>", 9) == 0


cdef void turn(char* out, Text bases, Xstrand xstrand, char anchor) noexcept
