from gzdvcf.dvcf.record cimport Link
from gzdvcf.lift.window cimport Window
from gzdvcf.vcf.buffer cimport Buffer


cdef bint can_respell(Window window, Py_ssize_t near) except -1
cdef int respell(Window window, Link* link, Buffer scratch, Buffer carried) except -1
