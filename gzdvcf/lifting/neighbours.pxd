from libc.stdint cimport int32_t, int64_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.lines cimport Lines
from gzdvcf.dvcf.fields.tag_table cimport TagTable
from gzdvcf.dvcf.rendering.alleles cimport Alleles
from gzdvcf.vcf.loci cimport Loci
from gzdvcf.vcf.record cimport Record


# The bases of Primary that a row's Luft alleles spell out, which its 0 only implied.
cdef struct Claim:
    int64_t start
    int64_t end
    # The same, widened through the repeats in which another indel could stand for this one.
    int64_t repeats_start
    int64_t repeats_end
    bint is_respelled


cdef struct Neighbour:
    int64_t start
    int64_t end
    # The furthest end on its contig, up to this one.
    int64_t reach
    int32_t contig
    # Those of the context come after the block's own.
    int32_t row


cdef class Neighbours:
    cdef Lines lines, context
    cdef Loci loci
    cdef TagTable tags
    cdef Alleles own, other
    cdef Buffer table, flags
    cdef Py_ssize_t count, near

    cdef bint misstate(self, Py_ssize_t row, const Record* record, const Claim* claim) except -1
    cdef int index(self) except -1
    cdef int add_rows(self, Lines lines, Loci loci, Py_ssize_t first_row) except -1
    cdef Py_ssize_t first_from(self, int32_t contig, int64_t start) noexcept
    cdef bint clashes(self, const Record* record, const Claim* claim, const Record* other) except -1
    cdef bint flag_other_alleles(self, const Record* record, const Record* other) except -1
    cdef bint calls_clash(self, const Record* record, const Record* other) noexcept
    cdef bint shares_clash(self, const Record* other) except -1
