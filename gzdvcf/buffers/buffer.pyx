"""A growable run of bytes that kernels write to and Python reads without a copy."""

cimport cython
from cpython.buffer cimport PyBuffer_FillInfo
from libc.stdlib cimport free, malloc, realloc

from gzdvcf.buffers.scan cimport count_byte

PADDING = SLACK


# The collector must not drop `lender` first, or borrowed bytes would be freed.
@cython.no_gc
cdef class Buffer:
    """Growable bytes that support the buffer protocol, with SLACK spare bytes past their capacity."""

    def __cinit__(self, size_t capacity=0):
        self.data = <char*>malloc(capacity + SLACK)
        if self.data == NULL:
            raise MemoryError()
        self.capacity = capacity

    def __dealloc__(self):
        if self.lender is None:
            free(self.data)

    @staticmethod
    def borrow(memory, size_t offset, size_t size, loan=None):
        """A buffer over part of `memory`, which must have PADDING bytes to spare behind that part.

        It keeps `loan` alive for as long as it uses those bytes.
        """
        cdef Buffer buffer = Buffer()
        view = memoryview(memory)
        cdef unsigned char[::1] whole = view
        if max(offset, size) > <size_t>whole.shape[0] or offset + size + SLACK > <size_t>whole.shape[0]:
            raise ValueError("the memory is too short")
        free(buffer.data)
        buffer.lender = view, loan
        buffer.data = <char*>&whole[offset]
        buffer.size = buffer.capacity = size
        return buffer

    cdef int grow(self, size_t extra) except -1 nogil:
        """Make room for `extra` more bytes. Borrowed bytes are copied into memory of the buffer's own."""
        if self.exports:
            with gil:
                raise BufferError("a buffer cannot grow while a view of it is held")
        cdef size_t capacity = max(self.size + extra, self.capacity + self.capacity // 2, <size_t>64)
        cdef char* data = <char*>realloc(self.data if self.lender is None else NULL, capacity + SLACK)
        if data == NULL:
            with gil:
                raise MemoryError()
        if self.lender is not None:
            memcpy(data, self.data, self.size)
            with gil:
                self.lender = None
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

    def count(self, const char* byte):
        """How often one byte occurs."""
        return count_byte(self.data, self.data + self.size, byte[0])

    def __reduce_ex__(self, protocol):
        from pickle import PickleBuffer

        return as_buffer, (PickleBuffer(self) if protocol >= 5 else bytes(self),)

    def __len__(self):
        return self.size

    def __getbuffer__(self, Py_buffer* view, int flags):
        PyBuffer_FillInfo(view, self, self.data, self.size, 0, flags)
        self.exports += 1

    def __releasebuffer__(self, Py_buffer* view):
        self.exports -= 1


cpdef Buffer as_buffer(data):
    """`data` itself if it is a Buffer, else a copy."""
    if isinstance(data, Buffer):
        return data
    cdef Buffer buffer = Buffer()
    buffer.extend(data)
    return buffer
