from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.dvcf.rendering.link cimport Link
from gzdvcf.lifting.repeat_window cimport Window


cdef bint can_respell(Window window, Py_ssize_t near) except -1
cdef int respell(Window window, Link* link, Buffer scratch, Buffer carried) except -1
