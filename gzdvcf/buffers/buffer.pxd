from libc.stdint cimport int64_t
from libc.string cimport memcpy


cdef enum:
    # Every buffer has this many bytes allocated past its capacity, so that a kernel may load or store
    # a whole vector at the last byte.
    SLACK = 64


cdef class Buffer:
    cdef char* data
    cdef size_t size
    cdef size_t capacity
    cdef int exports
    # The view that `data` points into, while the bytes are borrowed.
    cdef object lender

    cdef int grow(self, size_t extra) except -1 nogil


cpdef Buffer as_buffer(data)


cdef inline char* room(Buffer buffer, size_t extra) except NULL nogil:
    """Reserve `extra` more bytes, and give where they start. Earlier pointers into the buffer go stale."""
    if extra > buffer.capacity - buffer.size:
        buffer.grow(extra)
    return buffer.data + buffer.size


cdef inline int append(Buffer buffer, const void* source, size_t length) except -1 nogil:
    memcpy(room(buffer, length), source, length)
    buffer.size += length
    return 0


cdef inline int append_byte(Buffer buffer, char byte) except -1 nogil:
    room(buffer, 1)[0] = byte
    buffer.size += 1
    return 0


cdef inline int append_int64(Buffer buffer, int64_t value) except -1 nogil:
    """Append the number in binary, for a buffer that is used as an array."""
    return append(buffer, &value, sizeof(value))
