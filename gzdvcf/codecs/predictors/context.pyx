"""Contexts: what is known about a value before it is decoded, boiled down to a class or a hash."""

from libc.stdint cimport int16_t, uint8_t
from libc.string cimport memset

from gzdvcf.buffers.bits cimport GOLDEN, ints, mix_hash, new_bytes, new_ints


cdef enum:
    # Every coarsened value is below this, EXACT aside.
    COARSE_VALUES = 2048
    MAX_CLASSES = 256


# For `mix_hash` of many values at once. Given the constant, GCC multiplies vectors by many shifts.
cdef uint32_t hash_multiplier = GOLDEN


cdef class Context:
    """A class or a hash for each value of a stream, and which of its own earlier values also counts."""

    def __cinit__(self, Buffer outer=None, int classes=1, int own=0, int own_grain=0):
        self.outer = outer
        self.classes = classes
        self.own = own
        self.own_grain = own_grain

    def with_own(self, int own, int grain):
        """The same context, which also sees the value ABOVE or to the LEFT."""
        return Context(self.outer, self.classes, own, grain)

    def hashed_with(self, Buffer values not None, int grain):
        """A context of hashes, with the coarsened `values` mixed into those of this one."""
        cdef Py_ssize_t i, count = values.size >> 2
        cdef Buffer hashes = new_ints(count)
        cdef uint32_t* out = <uint32_t*>hashes.data
        cdef const uint32_t* before = NULL if self.outer is None else <uint32_t*>self.outer.data
        cdef const int32_t* known = ints(values)
        cdef uint32_t product, multiplier = hash_multiplier
        if grain == EXACT:
            for i in range(count):
                product = ((before[i] if before != NULL else 0) + known[i] + 1) * multiplier
                out[i] = product ^ (product >> 15)
        else:
            for i in range(count):
                out[i] = mix_hash(before[i] if before != NULL else 0, coarsen(known[i], grain))
        return Context(hashes)

    def crossed_with(self, Context other not None):
        """A class for each pair of classes, numbered as they first appear."""
        if self.outer is None:
            return other
        cdef Py_ssize_t i, count = self.outer.size
        cdef Buffer classes = new_bytes(count), numbering = new_bytes(2 * self.classes * other.classes)
        cdef int16_t* numbers = <int16_t*>numbering.data
        cdef const uint8_t* first = <uint8_t*>self.outer.data
        cdef const uint8_t* second = <uint8_t*>other.outer.data
        cdef uint8_t* out = <uint8_t*>classes.data
        cdef int met = 0, width = other.classes
        memset(numbers, 255, numbering.size)
        for i in range(count):
            out[i] = number_of(numbers + first[i] * width + second[i], &met)
        return Context(classes, max(met, 1))


cdef inline uint8_t number_of(int16_t* number, int* met) noexcept:
    """The class kept in `number`, which gets a new one at its first use.

    Once the classes run out, all later comers share the last.
    """
    if number[0] < 0:
        met[0] = min(met[0] + 1, MAX_CLASSES)
        number[0] = met[0] - 1
    return number[0]


def classify(Buffer values not None, int grain):
    """A class for each coarsened value, numbered as they first appear. The grain is not EXACT."""
    cdef Py_ssize_t i, count = values.size >> 2
    cdef Buffer classes = new_bytes(count)
    cdef uint8_t* out = <uint8_t*>classes.data
    cdef const int32_t* known = ints(values)
    cdef int16_t numbers[COARSE_VALUES]
    # Most values are small, and skip the arithmetic from their second time on.
    cdef int16_t shortcuts[COARSE_VALUES]
    cdef uint32_t near
    cdef int met = 0
    memset(numbers, 255, sizeof(numbers))
    memset(shortcuts, 255, sizeof(shortcuts))
    for i in range(count):
        near = known[i] + COARSE_VALUES // 4
        if near < COARSE_VALUES and shortcuts[near] >= 0:
            out[i] = shortcuts[near]
            continue
        out[i] = number_of(numbers + coarsen(known[i], grain), &met)
        if near < COARSE_VALUES:
            shortcuts[near] = out[i]
    return Context(classes, max(met, 1))
