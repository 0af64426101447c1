from libc.stdint cimport int32_t, int64_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.lines cimport Lines
from gzdvcf.container.row_kinds cimport System
from gzdvcf.dvcf.fields.tag_table cimport TagTable
from gzdvcf.dvcf.marks cimport Mark, Marks
from gzdvcf.dvcf.rendering.alleles cimport Alleles
from gzdvcf.dvcf.rendering.link cimport Link
from gzdvcf.vcf.loci cimport Loci


cdef class MarkedBlock:
    cdef readonly Lines lines
    cdef readonly Marks marks
    cdef readonly Loci primary
    cdef readonly Loci luft
    cdef readonly object statistics
    # Those of a lifted block that has a row with a chain. Else None.
    cdef readonly object edges
    cdef object settings
    cdef TagTable tags
    cdef Buffer scratch
    cdef dict reason_numbers

    cdef int add_unreadable(self, const char* line, const char* end) except -1
    cdef int add_single(self, System system, str reason) except -1
    cdef Mark* add_dual(self, int64_t pos, const Link* link, int32_t contig, Alleles alleles) except NULL
    cdef int finish(self, Lines lines, Loci loci) except -1
    cdef int add_patches(self, Lines made, Lines given) except -1
