from libc.stdint cimport int64_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.slices cimport Text, is_missing, put
from gzdvcf.dvcf.rendering.alleles cimport Alleles, Permutation
from gzdvcf.vcf.record cimport Record


# What happens to a record on its way to the other rendition, as bits.
cdef enum:
    ON_STRAND = 1
    # The alleles take other numbers.
    ON_REFALT = 2
    # They do, and it is more than a switch of two.
    ON_RESHAPE = 4
    # REF or ALT is written differently, for any reason.
    ON_NEW_ALLELES = 8
    # It happens to every record.
    ON_MOVE = 16


# What a RendAlg needs besides the value, as bits.
cdef enum:
    NEEDS_PLOIDY = 1
    NEEDS_DEPTHS = 2
    # It gives REF whatever the ALTs leave, so no other row may have an allele there.
    NEEDS_WHOLE_SITE = 4


cdef class Conversion:
    # What holds for the record at hand.
    cdef Alleles alleles
    cdef Permutation order
    cdef const Record* own
    cdef const Record* other
    cdef int events
    cdef bint any_ploidy
    # For the value at hand: what its step gives the function, and its sample's ploidy, or 0 with no GT.
    cdef Text argument
    cdef int ploidy
    # Its sample's AD and DP, if it is strict and the RendAlg asks for them.
    cdef Text allele_depths
    cdef Text depth
    # A lift refuses what would not come back. An edited rendition is allowed a tool's rounding.
    cdef bint exact
    # Whether to refuse what release 1.0 converted wrongly. Its archives must still print as they did.
    cdef bint is_strict
    # What the values showed.
    cdef bint respelled
    cdef bint met_polyploid
    cdef Buffer value_table
    cdef Buffer scratch
    # For each genotype of the other rendition, its place in this one, or -1.
    cdef Buffer genotype_order
    cdef Permutation ordered_for
    cdef Py_ssize_t ordered_ploidy


ctypedef int (*Convert)(Conversion state, Text value, Buffer out) except -1


cdef class RendAlg:
    cdef Convert convert
    cdef int event
    cdef readonly str carried
    cdef int needs
    cdef readonly bint needs_two_alleles
    cdef readonly tuple declaration
    cdef readonly str bound
    cdef readonly int feature

    cdef Convert converter(self, int events) noexcept


cdef int renumber(Conversion state, Text genotype, Buffer out) except -1
cdef int take_carried(Conversion state, Text value, Buffer out) except -1


cdef inline int apply(Convert convert, Conversion state, Text value, Buffer out) except -1:
    """Write a value as the other rendition has it, or return False. A missing value stays as it is."""
    if is_missing(value):
        put(out, value)
        return True
    return convert(state, value, out)
