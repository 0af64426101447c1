"""Slices of text. Every slice lies in a Buffer, so short ones are copied a vector at a time."""

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from gzdvcf.vcf.buffer cimport Buffer, append, room


cdef extern from "gzdvcf/dvcf/scan.h":
    const int64_t NUMBER_LIMIT
    const char* scan_for(const char* at, const char* end, signed char one, signed char other) noexcept
    bint scan_same(const char* one, const char* other, size_t size) noexcept
    int scan_tabs(const char* at, const char* end, const char** tabs, int wanted) noexcept
    bint scan_exchange_genotypes(const char* at, size_t size, char* out) noexcept


cdef enum:
    # The sum of two such numbers still fits 64 bits.
    MAX_DIGITS = 18
    NUMBER_BYTES = 20


cdef struct Text:
    const char* at
    Py_ssize_t size


cdef inline Text between(const char* at, const char* end) noexcept:
    cdef Text text
    text.at = at
    text.size = end - at
    return text


cdef inline Text no_text() noexcept:
    return between(NULL, NULL)


cdef inline const char* end_of(Text text) noexcept:
    return text.at + text.size


cdef inline char last_byte(Text text) noexcept:
    return text.at[text.size - 1]


cdef inline Text contents(Buffer buffer) noexcept:
    return between(buffer.data, buffer.data + buffer.size)


cdef inline Text hold(list owner, bytes value) except *:
    """A slice with the value, valid for as long as `owner` lives."""
    cdef Buffer buffer = Buffer(len(value))
    append(buffer, <const char*>value, len(value))
    owner.append(buffer)
    return contents(buffer)


cdef inline bytes as_bytes(Text text):
    return text.at[:text.size] if text.size else b""


cdef inline const char* find(const char* at, const char* end, char byte) noexcept:
    """The first such byte, or else `end`."""
    return scan_for(at, end, byte, byte)


cdef inline bint same(Text one, Text other) noexcept:
    if one.size != other.size or one.size == 0:
        return one.size == other.size
    return scan_same(one.at, other.at, one.size)


cdef inline bint is_missing(Text value) noexcept:
    return value.size == 0 or (value.size == 1 and value.at[0] == c".")


cdef inline bint is_digit(char byte) noexcept:
    return <unsigned char>(byte - c"0") < 10


cdef inline int64_t whole_number(Text text) noexcept:
    """The value of plain digits, or -1."""
    cdef int64_t value = 0
    cdef Py_ssize_t i
    if not 0 < text.size <= MAX_DIGITS:
        return -1
    for i in range(text.size):
        if not is_digit(text.at[i]):
            return -1
        value = value * 10 + (text.at[i] - c"0")
    return value


cdef inline Py_ssize_t split(Text text, char separator, Buffer items) except -1:
    """Fill `items` with the slices between separators, and return their number."""
    cdef const char* at = text.at
    cdef const char* end = end_of(text)
    cdef const char* stop
    items.size = 0
    while True:
        stop = find(at, end, separator)
        (<Text*>room(items, sizeof(Text)))[0] = between(at, stop)
        items.size += sizeof(Text)
        if stop == end:
            return items.size // sizeof(Text)
        at = stop + 1


cdef inline char* copy(char* out, Text text) noexcept:
    """Write to room that was reserved in a Buffer, and return the end of what was written."""
    if text.size > 16:
        memcpy(out, text.at, text.size)
    elif text.size:
        memcpy(out, text.at, 16)
    return out + text.size


cdef inline char* copy_number(char* out, uint64_t value) noexcept:
    cdef const char* pairs = (
        b"00010203040506070809101112131415161718192021222324252627282930313233343536373839404142434445464748"
        b"49505152535455565758596061626364656667686970717273747576777879808182838485868788899091929394959697"
        b"9899"
    )
    cdef uint64_t bound = 10
    cdef char* end = out + 1
    while value >= bound and end - out < NUMBER_BYTES - 1:
        bound *= 10
        end += 1
    cdef char* at = end
    while at - out > 1:
        at -= 2
        memcpy(at, pairs + 2 * (value % 100), 2)
        value //= 100
    if at > out:
        out[0] = c"0" + value
    return end


cdef inline int put(Buffer out, Text text) except -1:
    copy(room(out, text.size), text)
    out.size += text.size
    return 0


cdef inline int put_number(Buffer out, uint64_t value) except -1:
    cdef char* end = copy_number(room(out, NUMBER_BYTES), value)
    out.size = end - out.data
    return 0
