"""Finds the floats of a BCF that its text, which has six digits, would not give back."""

from libc.math cimport fabs, floor, isfinite, log10, pow, rint
from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint8_t, uint32_t
from libc.string cimport memcpy, memmove

from gzdvcf.buffers.buffer cimport Buffer

cdef enum:
    # The magic number and the header's length; a record's two lengths; and its fields of fixed size.
    PREAMBLE_BYTES = 9
    LENGTHS_BYTES = 8
    FIXED_BYTES = 24
    INT8 = 1
    INT16 = 2
    INT32 = 3
    FLOAT = 5
    # Values recur, so those that were found exact are remembered.
    REMEMBERED = 4096


cdef struct Cursor:
    const uint8_t* at
    const uint8_t* end


cdef class RoundedFloats:
    """Is fed an uncompressed BCF. It passes over what it cannot read, which is for htslib to refuse."""

    cdef readonly bytes header
    # One such value for each field that has any, by its column and its number in the header's dictionary.
    cdef readonly dict found
    cdef Buffer pending
    cdef uint32_t exact[REMEMBERED]

    def __cinit__(self):
        self.header, self.found, self.pending = b"", {}, Buffer()

    def feed(self, chunk):
        self.pending.extend(chunk)
        cdef const uint8_t* at = <const uint8_t*>self.pending.data
        cdef const uint8_t* end = at + self.pending.size
        cdef int64_t shared, individual
        if not self.header:
            if end - at < PREAMBLE_BYTES or end - at < PREAMBLE_BYTES + word_at(at + 5):
                return
            self.header = at[PREAMBLE_BYTES:PREAMBLE_BYTES + word_at(at + 5)] or b"\0"
            at += PREAMBLE_BYTES + word_at(at + 5)
        while end - at >= LENGTHS_BYTES and end - at >= LENGTHS_BYTES + word_at(at) + word_at(at + 4):
            shared, individual = word_at(at), word_at(at + 4)
            at += LENGTHS_BYTES
            if shared >= FIXED_BYTES:
                self.read_record(at, shared, individual)
            at += shared + individual
        self.pending.size = end - at
        memmove(self.pending.data, at, end - at)

    cdef int read_record(self, const uint8_t* at, int64_t shared, int64_t individual) except -1:
        cdef int64_t _, tags = word_at(at + 16) & 0xFFFF, alleles = word_at(at + 16) >> 16
        cdef int64_t samples = word_at(at + 20) & 0xFFFFFF, keys = word_at(at + 20) >> 24
        cdef Cursor cursor = Cursor(at + FIXED_BYTES, at + shared)
        self.check(at + 12, 1, "QUAL", -1)
        # ID, the alleles and FILTER.
        for _ in range(alleles + 2):
            self.read_values(&cursor, 1, "", 0)
        for _ in range(tags):
            self.read_values(&cursor, 1, "INFO", read_integer(&cursor))
        cursor = Cursor(at + shared, at + shared + individual)
        for _ in range(keys):
            self.read_values(&cursor, samples, "FORMAT", read_integer(&cursor))
        return 0

    cdef inline int read_values(self, Cursor* cursor, int64_t samples, str column, int64_t key) except -1:
        """Pass a type and as many vectors of it as there are samples."""
        if cursor.at >= cursor.end:
            return 0
        cdef int kind = cursor.at[0] & 15
        cdef int64_t count = cursor.at[0] >> 4
        cursor.at += 1
        count = samples * (max(read_integer(cursor), 0) if count == 15 else count)
        count = min(count, (cursor.end - cursor.at) // size_of(kind))
        if kind == FLOAT:
            self.check(cursor.at, count, column, key)
        cursor.at += count * size_of(kind) if kind else 0
        return 0

    cdef int check(self, const uint8_t* at, int64_t count, str column, int64_t key) except -1:
        cdef uint32_t bits, slot
        cdef float value
        cdef int64_t i
        for i in range(count):
            bits = word_at(at + 4 * i)
            slot = (bits * <uint32_t>0x9E3779B1) >> 20
            if self.exact[slot] == bits:
                continue
            memcpy(&value, &bits, 4)
            if isfinite(value) and value != 0 and not has_six_digits(value):
                self.found.setdefault((column, key), value)
                return 0
            self.exact[slot] = bits
        return 0


cdef inline bint has_six_digits(float value) noexcept:
    cdef double scale = pow(10, 5 - floor(log10(fabs(value))))
    return <float>(rint(value * scale) / scale) == value


cdef inline int64_t word_at(const uint8_t* at) noexcept:
    cdef uint32_t word
    memcpy(&word, at, 4)
    return word


cdef inline int size_of(int kind) noexcept:
    return 2 if kind == INT16 else 4 if kind == INT32 or kind == FLOAT else 1


cdef inline int64_t read_integer(Cursor* cursor) noexcept:
    """Read a typed integer. The buffer has spare bytes, so one that is cut short does no harm."""
    if cursor.at >= cursor.end:
        return 0
    cdef int kind = cursor.at[0] & 15
    cdef int64_t word = word_at(cursor.at + 1)
    cursor.at = min(cursor.at + 1 + size_of(kind), cursor.end)
    return <int8_t>word if kind == INT8 else <int16_t>word if kind == INT16 else <int32_t>word
