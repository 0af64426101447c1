"""Unsigned LEB128 numbers and length-prefixed chunks, read with every bound checked."""

from gzdvcf.errors import DamagedArchiveError

from libc.stdint cimport int32_t

from gzdvcf.buffers.bits cimport ints, new_ints, unzigzag, zigzag
from gzdvcf.buffers.buffer cimport append_byte


cdef int require(bint holds, str what) except -1:
    """`check`, for kernels."""
    if not holds:
        raise DamagedArchiveError(f"a block is damaged: {what}")
    return 0


def check(bint holds, str what):
    """Refuse stored data unless `holds`. `what` says what is wrong with it otherwise."""
    require(holds, what)


cpdef int write_number(Buffer out, uint64_t value) except -1:
    while value >= 128:
        append_byte(out, <char>(value | 128))
        value >>= 7
    return append_byte(out, <char>value)


cpdef int write_chunk(Buffer out, data) except -1:
    write_number(out, len(data))
    out.extend(data)
    return 0


cdef class Reader:
    """Takes numbers and bytes from the front of stored data. Reading past its end is reported as damage."""

    def __cinit__(self, bytes source not None):
        self.source = source
        self.at = source
        self.end = self.at + len(source)

    cpdef Py_ssize_t number(self, uint64_t most) except -1:
        """The next number, which may not exceed `most`. None in the format needs over five bytes."""
        cdef uint64_t value = 0
        cdef int shift = 0
        while True:
            require(self.at < self.end and shift < 35, "a number is cut short or too long")
            value |= <uint64_t>(self.at[0] & 127) << shift
            self.at += 1
            if (self.at - 1)[0] < 128:
                break
            shift += 7
        require(value <= most, "a number is out of range")
        return value

    cpdef bytes take(self, Py_ssize_t length):
        require(0 <= length <= self.end - self.at, "a length points past the end")
        self.at += length
        return (self.at - length)[:length]

    cpdef bytes chunk(self):
        """The next bytes, as many as the number before them says."""
        return self.take(self.number(self.end - self.at))

    cpdef bytes rest(self):
        return self.take(self.end - self.at)

    def numbers(self, Py_ssize_t count):
        """The next `count` numbers, as 32-bit values."""
        require(count <= self.end - self.at, "a list of numbers is cut short")
        cdef Buffer values = new_ints(count)
        cdef Py_ssize_t i
        for i in range(count):
            ints(values)[i] = self.number(0xFFFFFFFFU)
        return values

    def signed(self):
        return unzigzag(self.number(0xFFFFFFFFU))


def write_signed(Buffer out not None, int32_t value):
    write_number(out, zigzag(value))
