from libc.stdint cimport int32_t, uint64_t, uint8_t

from gzdvcf.buffers.bits cimport unzigzag
from gzdvcf.buffers.buffer cimport Buffer, room


# Stored bytes that are yet to be read.
cdef struct Unread:
    const uint8_t* at
    const uint8_t* end


cdef class Reader:
    cdef bytes source
    cdef Unread unread

    cpdef Py_ssize_t number(self, uint64_t most) except -1
    cpdef bytes take(self, Py_ssize_t length)
    cpdef bytes chunk(self)
    cpdef bytes rest(self)


cpdef int write_number(Buffer out, uint64_t value) except -1 nogil
cpdef int write_chunk(Buffer out, data) except -1
cdef int refuse(const char* what) except -1 nogil


cdef inline int require(bint holds, const char* what) except -1 nogil:
    """`check`, for kernels."""
    return 0 if holds else refuse(what)


cdef inline Py_ssize_t read_number(Unread* stored, uint64_t most) except -1 nogil:
    """The next number, which may not exceed `most`. None in the format needs over five bytes."""
    cdef uint64_t value = 0
    cdef int shift = 0
    while True:
        require(stored.at < stored.end and shift < 35, "a number is cut short or too long")
        value |= <uint64_t>(stored.at[0] & 127) << shift
        stored.at += 1
        if (stored.at - 1)[0] < 128:
            break
        shift += 7
    require(value <= most, "a number is out of range")
    return value


cdef inline int read_signed(Unread* stored, int32_t* value) except -1 nogil:
    value[0] = unzigzag(read_number(stored, 0xFFFFFFFFU))
    return 0


cdef inline int read_bytes(Unread* stored, Py_ssize_t length, Unread* taken) except -1 nogil:
    require(0 <= length <= stored.end - stored.at, "a length points past the end")
    taken.at, taken.end = stored.at, stored.at + length
    stored.at += length
    return 0


cdef inline int read_chunk(Unread* stored, Unread* chunk) except -1 nogil:
    """The next bytes, as many as the number before them says."""
    return read_bytes(stored, read_number(stored, stored.end - stored.at), chunk)
