from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.slices cimport Text
from gzdvcf.codecs.varint cimport Reader


cdef int put_patch(Buffer out, Text made, Text wanted) except -1
cdef int put_patched(Buffer out, Text made, Text patch, Reader reader) except -1
