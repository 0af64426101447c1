from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.slices cimport Text
from gzdvcf.dvcf.rendering.alleles cimport Alleles


cdef int put_named_allele(Buffer out, Alleles alleles, Text bases, bint back) except -1
