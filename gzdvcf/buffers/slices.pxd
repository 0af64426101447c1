"""Slices of text. Every slice lies in a Buffer, so short ones are copied a vector at a time."""

from libc.string cimport memcpy

from gzdvcf.buffers.buffer cimport Buffer, append, room
from gzdvcf.buffers.scan cimport scan_for, scan_same


cdef struct Text:
    const char* at
    Py_ssize_t size


cdef inline Text between(const char* at, const char* end) noexcept nogil:
    cdef Text text
    text.at = at
    text.size = end - at
    return text


cdef inline Text no_text() noexcept nogil:
    return between(NULL, NULL)


cdef inline const char* end_of(Text text) noexcept nogil:
    return text.at + text.size


cdef inline char last_byte(Text text) noexcept nogil:
    return text.at[text.size - 1]


cdef inline Text contents(Buffer buffer) noexcept nogil:
    return between(buffer.data, buffer.data + buffer.size)


cdef inline Text hold(list owner, bytes value) except *:
    """A slice with the value, valid for as long as `owner` lives."""
    cdef Buffer buffer = Buffer(len(value))
    append(buffer, <const char*>value, len(value))
    owner.append(buffer)
    return contents(buffer)


cdef inline bytes as_bytes(Text text):
    return text.at[:text.size] if text.size else b""


cdef inline const char* find(const char* at, const char* end, char byte) noexcept nogil:
    """The first such byte, or else `end`."""
    return scan_for(at, end, byte, byte)


cdef inline bint same(Text one, Text other) noexcept nogil:
    if one.size != other.size or one.size == 0:
        return one.size == other.size
    return scan_same(one.at, other.at, one.size)


cdef inline bint is_missing(Text value) noexcept nogil:
    """Whether the value is empty or a dot."""
    return value.size == 0 or (value.size == 1 and value.at[0] == c".")


cdef inline Py_ssize_t split(Text text, char separator, Buffer items) except -1 nogil:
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


cdef inline char* copy(char* out, Text text) noexcept nogil:
    """Write to room that was reserved in a Buffer, and return the end of what was written."""
    if text.size > 16:
        memcpy(out, text.at, text.size)
    elif text.size:
        memcpy(out, text.at, 16)
    return out + text.size


cdef inline int put(Buffer out, Text text) except -1 nogil:
    """Append the slice."""
    copy(room(out, text.size), text)
    out.size += text.size
    return 0
