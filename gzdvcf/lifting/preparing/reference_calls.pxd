from libc.stdint cimport int64_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.lines cimport Lines
from gzdvcf.vcf.loci cimport Loci
from gzdvcf.vcf.record cimport Record


cdef class ReferenceCalls:
    cdef Py_ssize_t samples
    # For each sample, the ploidy of its last call and whether that was phased; or 0 before the first.
    cdef bytearray ploidies
    cdef int64_t last_start
    cdef list deletions
    cdef bytearray scratch

    cpdef int pass_rows(self, Lines lines, Loci loci, Py_ssize_t first, Py_ssize_t stop) except -1
    cdef int64_t put(self, Buffer out, int64_t start, int64_t end, const Record* following) except -1
