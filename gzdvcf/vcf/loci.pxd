from libc.stdint cimport int32_t, int64_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.lines cimport Cut


cdef enum:
    # The contig of a line that is not a record.
    NO_CONTIG = -1


cdef struct Locus:
    int64_t pos
    int64_t end
    int32_t contig


cdef class Loci:
    cdef readonly list names
    cdef readonly bint ends_need_samples
    cdef Buffer table


cdef void find_end(Loci loci, Locus* locus, const char* line, const Cut* cut, bint may_have_end) noexcept


cdef inline Py_ssize_t locus_count(Loci loci) noexcept:
    return loci.table.size // sizeof(Locus)


cdef inline Locus* locus_at(Loci loci, Py_ssize_t row) noexcept:
    return <Locus*>loci.table.data + row
