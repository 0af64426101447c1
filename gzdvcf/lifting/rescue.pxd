from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.dvcf.rendering.link cimport Link
from gzdvcf.lifting.repeat_window cimport Window
from gzdvcf.lifting.site cimport Site


cdef enum:
    # How far past a record's repeats a flank may lie.
    REACH = 100
    # How much longer than the longest allele a new REF may be. Beyond that, the gap is no small one.
    MOST_NEW_BASES = 10_000


cdef bint can_respell(Window window, Py_ssize_t near) except -1
cdef int respell(Window window, Link* link, Buffer scratch, Buffer carried, const Site* site) except -1
