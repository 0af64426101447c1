"""A growable run of bytes that kernels write to and Python reads without a copy."""

from cpython.buffer cimport PyBuffer_FillInfo
from libc.stdlib cimport free, malloc, realloc


cdef class Buffer:
    def __cinit__(self, size_t capacity=0):
        self.data = <char*>malloc(capacity + SLACK)
        if self.data == NULL:
            raise MemoryError()
        self.capacity = capacity

    def __dealloc__(self):
        free(self.data)

    cdef int grow(self, size_t extra) except -1:
        if self.exports:
            raise BufferError("a buffer cannot grow while a view of it is held")
        cdef size_t capacity = max(self.size + extra, self.capacity + self.capacity // 2, <size_t>64)
        cdef char* data = <char*>realloc(self.data, capacity + SLACK)
        if data == NULL:
            raise MemoryError()
        self.data = data
        self.capacity = capacity
        return 0

    def extend(self, const unsigned char[::1] data):
        if data.shape[0]:
            append(self, &data[0], data.shape[0])

    def resize(self, size_t size):
        """Set the length. New bytes are undefined until they are written through a memoryview."""
        if size > self.size:
            room(self, size - self.size)
        self.size = size

    def __len__(self):
        return self.size

    def __getbuffer__(self, Py_buffer* view, int flags):
        PyBuffer_FillInfo(view, self, self.data, self.size, 0, flags)
        self.exports += 1

    def __releasebuffer__(self, Py_buffer* view):
        self.exports -= 1
