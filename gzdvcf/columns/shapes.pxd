from libc.stdint cimport int32_t, uint32_t, uint8_t

from gzdvcf.buffers.buffer cimport Buffer


# In a shape, a byte of 128 or more is a placeholder: one of these three, plus a number of digits.
cdef enum:
    PADDED = 128
    DECIMAL = 160
    TRIMMED = 192
    MAX_WIDTH = 31
    # Makes the next byte plain text. No cell that has a shape holds a tab.
    QUOTE = 9

cpdef enum:
    MAX_SLOTS = 64


cdef struct Step:
    # Text to print, then a placeholder, or 0 at the end of the shape.
    uint32_t start
    uint32_t length
    uint32_t placeholder


cdef class Shapes:
    cdef Buffer text
    cdef Buffer steps
    # Per shape, and one more at the end. A shape has one step more than it has placeholders.
    cdef Buffer first_steps
    # Per shape, one byte: how many whole numbers it lists between commas, or 0 if it is no such list.
    cdef Buffer list_lengths
    cdef readonly int slots

    cdef Buffer count_slots(self, Buffer ids)
