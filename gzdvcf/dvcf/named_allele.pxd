from gzdvcf.dvcf.alleles cimport Alleles
from gzdvcf.dvcf.text cimport Text
from gzdvcf.vcf.buffer cimport Buffer


cdef int put_named_allele(Buffer out, Alleles alleles, Text bases, bint back) except -1
