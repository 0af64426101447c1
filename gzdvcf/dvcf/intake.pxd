from libc.stdint cimport int32_t, int64_t

from gzdvcf.dvcf.alleles cimport Alleles
from gzdvcf.dvcf.marks cimport Mark, Marks
from gzdvcf.dvcf.record cimport Link
from gzdvcf.dvcf.tags cimport TagTable
from gzdvcf.vcf.buffer cimport Buffer
from gzdvcf.vcf.lines cimport Lines
from gzdvcf.vcf.loci cimport Loci


cdef class Intake:
    cdef readonly Lines lines
    cdef readonly Marks marks
    cdef readonly Loci primary
    cdef readonly Loci luft
    cdef readonly object findings
    cdef object setup
    cdef TagTable tags
    cdef Buffer scratch
    cdef dict reason_numbers

    cdef int add_unreadable(self, const char* line, const char* end) except -1
    cdef int add_single(self, int code, str reason) except -1
    cdef Mark* add_dual(self, int64_t pos, const Link* link, int32_t contig, Alleles alleles) except NULL
    cdef int finish(self, Lines lines, Loci loci) except -1
