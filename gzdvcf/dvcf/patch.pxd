from gzdvcf.codecs.varint cimport Reader
from gzdvcf.dvcf.text cimport Text
from gzdvcf.vcf.buffer cimport Buffer


cdef int put_patch(Buffer out, Text made, Text wanted) except -1
cdef int put_patched(Buffer out, Text made, Text patch, Reader reader) except -1
