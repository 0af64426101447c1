"""Unsigned LEB128 numbers and length-prefixed chunks, read with every bound checked."""

from gzdvcf.errors import DamagedArchiveError

from gzdvcf.buffers.bits cimport ints, new_ints


cdef int refuse(const char* what) except -1 nogil:
    with gil:
        check(False, what.decode())


def check(bint holds, str what):
    """Refuse stored data unless `holds`. `what` says what is wrong with it otherwise."""
    if not holds:
        raise DamagedArchiveError(f"a block is damaged: {what}")


cpdef int write_number(Buffer out, uint64_t value) except -1 nogil:
    cdef char* at = room(out, 10)
    while value >= 128:
        at[0] = <char>(value | 128)
        at += 1
        value >>= 7
    at[0] = <char>value
    out.size = at + 1 - out.data
    return 0


cpdef int write_chunk(Buffer out, data) except -1:
    write_number(out, len(data))
    out.extend(data)
    return 0


cdef class Reader:
    """Takes numbers and bytes from the front of stored data. Reading past its end is reported as damage."""

    def __cinit__(self, bytes source not None):
        self.source = source
        self.unread.at = source
        self.unread.end = self.unread.at + len(source)

    cpdef Py_ssize_t number(self, uint64_t most) except -1:
        return read_number(&self.unread, most)

    cpdef bytes take(self, Py_ssize_t length):
        cdef Unread taken
        read_bytes(&self.unread, length, &taken)
        return taken.at[:length]

    cpdef bytes chunk(self):
        return self.take(self.number(self.unread.end - self.unread.at))

    cpdef bytes rest(self):
        return self.take(self.unread.end - self.unread.at)

    def numbers(self, Py_ssize_t count):
        """The next `count` numbers, as 32-bit values."""
        require(count <= self.unread.end - self.unread.at, "a list of numbers is cut short")
        cdef Buffer values = new_ints(count)
        cdef Py_ssize_t i
        for i in range(count):
            ints(values)[i] = read_number(&self.unread, 0xFFFFFFFFU)
        return values
