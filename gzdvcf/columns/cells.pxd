from libc.stdint cimport uint32_t

from gzdvcf.codecs.bits cimport prefetch
from gzdvcf.vcf.buffer cimport Buffer


cdef extern from *:
    """
    #ifdef __SSE2__
    #include <emmintrin.h>
    static inline const char *gzdvcf_find_stop(const char *at, char first, char second) {
        for (;; at += 16) {
            __m128i bytes = _mm_loadu_si128((const __m128i *)at);
            int found = _mm_movemask_epi8(_mm_or_si128(
                _mm_cmpeq_epi8(bytes, _mm_set1_epi8('\\n')),
                _mm_or_si128(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(first)),
                             _mm_cmpeq_epi8(bytes, _mm_set1_epi8(second)))));
            if (found) return at + __builtin_ctz(found);
        }
    }
    #else
    static inline const char *gzdvcf_find_stop(const char *at, char first, char second) {
        while (*at != first && *at != second && *at != '\\n') at++;
        return at;
    }
    #endif
    """
    # The next `first`, `second` or newline. It reads up to 15 bytes beyond, which a Buffer's slack allows.
    const char* find_stop "gzdvcf_find_stop"(const char* at, char first, char second) noexcept nogil


cdef struct Cell:
    uint32_t start
    uint32_t length


cdef class Cells:
    # Each cell is followed in the text by a delimiter: never by a digit, a point or a minus.
    cdef Buffer text
    cdef Buffer places


cdef inline Py_ssize_t cell_count(Cells cells) noexcept:
    return cells.places.size // sizeof(Cell)


cdef inline void prefetch_cell(const char* text, const Cell* places, Py_ssize_t i, Py_ssize_t count) noexcept:
    """A column's cells lie far apart in the text, at steps too uneven for the processor to foresee."""
    prefetch(text + places[min(i + 24, count - 1)].start)
