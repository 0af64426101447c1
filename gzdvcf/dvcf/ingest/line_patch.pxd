from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.slices cimport Text


cdef int put_patch(Buffer out, Text made, Text wanted) except -1
cdef int put_patched(Buffer out, Text made, Text patch) except -1
