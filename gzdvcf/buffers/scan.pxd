"""Searches text a vector at a time. scan.h says what each function does."""

from libc.stdint cimport uint32_t, uint64_t, uint8_t


cdef extern from "gzdvcf/buffers/scan.h" nogil:
    unsigned cell_stops(const char* at, signed char one, signed char other) noexcept
    const char* find_stop(const char* at, signed char one, signed char other) noexcept
    const char* cell_end(const char* at) noexcept
    const char* cell_end_or_key(const char* at, signed char first, int length) noexcept
    const char* scan_for(const char* at, const char* end, signed char one, signed char other) noexcept
    uint64_t scan_places(const char* at, signed char byte) noexcept
    bint scan_same(const char* one, const char* other, size_t size) noexcept
    void scan_tabs(const char* line, uint32_t newline, uint32_t* tabs, int wanted) noexcept
    bint scan_exchange_genotypes(const char* at, size_t size, char* out) noexcept


cdef inline const char* next_cell(const char* at) noexcept nogil:
    """The start of the following cell, or the newline when there is none."""
    at = cell_end(at)
    return at + (at[0] == c"\t")


cdef inline const char* item_end(const char* at, char separator) noexcept nogil:
    """The end of one item of a list inside a cell."""
    while at[0] != separator and at[0] != c"\t" and at[0] != c"\n" and at[0] != c"\r":
        at += 1
    return at


cdef inline Py_ssize_t count_byte(const char* at, const char* end, char byte) noexcept nogil:
    """How often the byte occurs. It is counted in stretches short enough for 8-bit vector lanes."""
    cdef Py_ssize_t total = 0, i, chunk
    cdef uint8_t found
    while at < end:
        chunk = min(end - at, 240)
        found = 0
        for i in range(chunk):
            found += at[i] == byte
        total += found
        at += chunk
    return total
