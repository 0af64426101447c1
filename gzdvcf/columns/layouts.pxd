from libc.stdint cimport int32_t

from gzdvcf.buffers.buffer cimport Buffer


cdef class Layouts:
    cdef readonly list keys
    # Key numbers, layout after layout, and where each layout starts among them, with one more at the end.
    cdef Buffer members
    cdef Buffer starts

    cdef int add(self, const int32_t* members, Py_ssize_t count) except -1


cdef inline const int32_t* members_of(Layouts layouts, int32_t layout) noexcept nogil:
    return <int32_t*>layouts.members.data + (<int32_t*>layouts.starts.data)[layout]


cdef inline int32_t member_count(Layouts layouts, int32_t layout) noexcept nogil:
    return members_of(layouts, layout + 1) - members_of(layouts, layout)
