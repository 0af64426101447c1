from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.string cimport memcmp

from gzdvcf.buffers.bits cimport load64
from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.lines cimport Lines, line_start
from gzdvcf.buffers.team cimport Job
from gzdvcf.columns.split.cells cimport Cells


cdef struct Slot:
    # A string of up to eight bytes, or the hash of a longer one.
    uint64_t key
    # One more than the length, so that 0 marks a free slot.
    uint32_t extent
    int32_t id


cdef class Dictionary:
    cdef Lines entries
    cdef Slot* slots
    cdef int slot_bits
    cdef int32_t count

    cdef int32_t insert(self, Slot* slot, uint64_t key, const char* text, size_t length) except -1 nogil


cdef class Parsing(Job):
    cdef readonly Cells cells
    cdef Dictionary dictionary
    cdef Buffer ids
    # For shapes alone.
    cdef list slots


cdef inline uint64_t scramble(uint64_t word) noexcept nogil:
    return word * <uint64_t>0x9E3779B97F4A7C15ULL


cdef inline uint64_t stirred(uint64_t key, const char* eight_bytes) noexcept nogil:
    key = scramble(key ^ load64(eight_bytes))
    return key ^ key >> 29


cdef inline uint64_t key_of(const char* text, size_t length) noexcept nogil:
    """A string of up to eight bytes as a number, or the hash of a longer one."""
    if length <= 8:
        return load64(text) & ~(~<uint64_t>0 << 4 * length << 4 * length)
    cdef uint64_t key = length
    cdef uint64_t second = 0, third = 0, fourth = 0
    cdef size_t at = 0
    # Annotations run to kilobytes, so four multiplications are kept going at once.
    if length > 64:
        while at + 32 < length:
            key, second = stirred(key, text + at), stirred(second, text + at + 8)
            third, fourth = stirred(third, text + at + 16), stirred(fourth, text + at + 24)
            at += 32
        key = scramble(scramble(scramble(key) + second) + third) + fourth
    while at + 8 < length:
        key = stirred(key, text + at)
        at += 8
    return key + load64(text + length - 8)


cdef inline bint same_bytes(const char* first, const char* second, size_t length) noexcept nogil:
    """Whether two strings of this length are equal. Short ones, which are most, need no call."""
    if 8 <= length <= 16:
        return load64(first) ^ load64(second) | load64(first + length - 8) ^ load64(second + length - 8) == 0
    return memcmp(first, second, length) == 0


cdef inline int32_t intern(Dictionary dictionary, const char* text, size_t length) except -1 nogil:
    """The string's id: the number of other strings that came before its first time. Reads 8 bytes."""
    cdef uint64_t key = key_of(text, length)
    cdef size_t place = scramble(key) >> (64 - dictionary.slot_bits)
    cdef Slot* slot = dictionary.slots + place
    while slot.extent:
        if slot.key == key and slot.extent == length + 1:
            if length <= 8 or same_bytes(line_start(dictionary.entries, slot.id), text, length):
                return slot.id
        place = (place + 1) & ((<size_t>1 << dictionary.slot_bits) - 1)
        slot = dictionary.slots + place
    return dictionary.insert(slot, key, text, length)
