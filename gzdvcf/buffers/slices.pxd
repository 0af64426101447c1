"""Slices of text. Every slice lies in a Buffer, so short ones are copied a vector at a time."""

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from gzdvcf.buffers.buffer cimport Buffer, append, room


cdef extern from "gzdvcf/buffers/scan.h":
    const int64_t NUMBER_LIMIT
    const char* scan_for(const char* at, const char* end, signed char one, signed char other) noexcept
    uint64_t scan_places(const char* at, signed char byte) noexcept
    int lowest_bit "__builtin_ctzll"(uint64_t bits) noexcept
    bint scan_same(const char* one, const char* other, size_t size) noexcept
    int scan_tabs(const char* at, const char* end, const char** tabs, int wanted) noexcept
    bint scan_exchange_genotypes(const char* at, size_t size, char* out) noexcept


cdef enum:
    # The sum of two such numbers still fits 64 bits.
    MAX_DIGITS = 18
    NUMBER_BYTES = 20
    NINE_DIGITS = 100_000_000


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


cdef inline uint64_t eight_digits(uint64_t value) noexcept:
    """A digit in each byte, the first lowest. Each step divides all the lanes at once, by 100 or by 10."""
    cdef uint64_t lanes = value // 10_000 | value % 10_000 << 32
    cdef uint64_t high = lanes * 10486 >> 20 & 0x7F0000007FULL
    lanes = high | lanes - 100 * high << 16
    high = lanes * 103 >> 10 & 0x000F000F000F000FULL
    return high | lanes - 10 * high << 8


cdef inline char* copy_digits(char* out, uint64_t digits, int skipped) noexcept:
    digits = (digits | 0x3030303030303030ULL) >> 8 * skipped
    memcpy(out, &digits, 8)
    return out + 8 - skipped


cdef inline char* copy_short_number(char* out, uint64_t value) noexcept:
    if value < 10:
        out[0] = c"0" + value
        return out + 1
    cdef uint64_t digits = eight_digits(value)
    return copy_digits(out, digits, lowest_bit(digits) // 8)


cdef inline char* copy_number(char* out, uint64_t value) noexcept:
    if value < NINE_DIGITS:
        return copy_short_number(out, value)
    cdef uint64_t high = value // NINE_DIGITS
    if high < NINE_DIGITS:
        out = copy_short_number(out, high)
    else:
        out = copy_digits(copy_short_number(out, high // NINE_DIGITS), eight_digits(high % NINE_DIGITS), 0)
    return copy_digits(out, eight_digits(value % NINE_DIGITS), 0)


cdef inline int put(Buffer out, Text text) except -1:
    copy(room(out, text.size), text)
    out.size += text.size
    return 0


cdef inline int put_number(Buffer out, uint64_t value) except -1:
    cdef char* end = copy_number(room(out, NUMBER_BYTES), value)
    out.size = end - out.data
    return 0
