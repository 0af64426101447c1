from libc.stdint cimport int64_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.slices cimport Text
from gzdvcf.dvcf.fields.exact_decimal cimport Decimal
from gzdvcf.dvcf.rendering.alleles cimport Alleles, Permutation


# ALGORITHMS in rules.py has their names. Those up to NEG act when alleles move.
cdef enum Algorithm:
    GT = 0
    R = 1
    G = 2
    R2 = 3
    A_1 = 4
    PLOIDY = 5
    A_TAG = 6
    NEG = 7
    XREV = 8
    END = 9
    ALLELE = 10
    NONE = 11


cdef class Algorithms:
    # What holds for the record at hand.
    cdef Alleles alleles
    cdef Permutation order
    cdef bint reverses
    cdef bint respells_alleles
    cdef bint any_ploidy
    cdef int64_t end_shift
    # A lift refuses what would not come back. An edited rendition is allowed a tool's rounding.
    cdef bint exact
    # What the values showed.
    cdef bint respelled
    cdef bint met_polyploid
    cdef Buffer value_table
    cdef Buffer scratch
    # For each genotype of the other rendition, its place in this one, or -1.
    cdef Buffer genotype_order
    cdef Permutation ordered_for
    cdef Py_ssize_t ordered_ploidy

    cdef bint acts(self, Algorithm algorithm) noexcept
    cdef int apply(self, Algorithm algorithm, Text value, Text total, int ploidy, Buffer out) except -1
    cdef int renumber(self, Text genotype, Buffer out) except -1
    cdef int per_genotype(self, Text value, int least_ploidy, int most_ploidy, Buffer out) except -1
    cdef int order_genotypes(self, Py_ssize_t ploidy) except -1
    cdef int per_alt(self, Text value, Decimal* implied, Buffer out) except -1
    cdef int exchange_pairs(self, Text value, Buffer out) except -1
    cdef int negate(self, Text value, Buffer out) except -1
    cdef int reverse(self, Text value, Buffer out) except -1
    cdef int move_end(self, Text value, Buffer out) except -1
    cdef int follow_alleles(self, Text value, Buffer out) except -1
