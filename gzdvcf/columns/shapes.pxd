from libc.stdint cimport int32_t, uint32_t, uint8_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.codecs.stream cimport Support, SupportPool


# In a shape, a byte of 128 or more is a placeholder: one of these three, plus a number of digits.
cdef enum:
    PADDED = 128
    DECIMAL = 160
    TRIMMED = 192
    MAX_WIDTH = 31
    # With a sign, a whole part and a point.
    LONGEST_NUMBER = MAX_WIDTH + 3
    # Makes the next byte plain text. No cell that has a shape holds a tab.
    QUOTE = 9

cpdef enum:
    MAX_SLOTS = 64


cdef struct Step:
    # Text to print, then a placeholder, or 0 at the end of the shape.
    uint32_t start
    uint32_t length
    uint32_t placeholder
    # The text, if it is one byte, and else 0.
    uint32_t separator


cdef struct NumberList:
    uint8_t placeholder
    # 0 for any other shape.
    uint8_t length


cdef class Shapes:
    cdef Buffer text
    cdef Buffer steps
    # Per shape, and one more at the end. A shape has one step more than it has placeholders.
    cdef Buffer first_steps
    # Per shape: the list that it is, if it is a short one of like numbers between commas.
    cdef Buffer lists
    # No cell prints more than this.
    cdef Py_ssize_t longest
    cdef readonly int slots

    cpdef list slot_supports(self, Support support, Buffer ids, SupportPool pool)
    cdef Buffer count_slots(self, Buffer ids)
