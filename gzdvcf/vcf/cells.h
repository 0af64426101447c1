/* Scans along a line of a Lines object. Its newline stops them, and its buffer's slack lets them read ahead. */
#include <stdint.h>
#include <string.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

typedef signed char cell_vector __attribute__((vector_size(16)));

static inline cell_vector cell_load(const char *at) {
    cell_vector bytes;
    memcpy(&bytes, at, sizeof bytes);
    return bytes;
}

/* One bit for each lane that a comparison set. */
static inline unsigned scan_mask(cell_vector hits) {
#ifdef __SSE2__
    return (unsigned)_mm_movemask_epi8((__m128i)hits);
#else
    unsigned mask = 0;
    for (int lane = 0; lane < 16; lane++) mask |= (unsigned)(hits[lane] & 1) << lane;
    return mask;
#endif
}

/* One bit for each of 16 bytes that is `one`, `other` or a newline. */
static inline unsigned cell_stops(const char *at, signed char one, signed char other) {
    cell_vector bytes = cell_load(at);
    return scan_mask((bytes == one) | (bytes == other) | (bytes == '\n'));
}

static inline const char *find_stop(const char *at, signed char one, signed char other) {
    for (;; at += 16) {
        unsigned stops = cell_stops(at, one, other);
        if (stops) return at + __builtin_ctz(stops);
    }
}

/* The tab or newline that ends the cell. */
static inline const char *cell_end(const char *at) { return find_stop(at, '\t', '\t'); }

/* The same, or sooner the first place that holds `first` with an equals sign `length` bytes on. */
static inline const char *cell_end_or_key(const char *at, signed char first, int length) {
    for (;; at += 16) {
        cell_vector bytes = cell_load(at);
        cell_vector keys = (bytes == first) & (cell_load(at + length) == '=');
        unsigned stops = scan_mask((bytes == '\t') | (bytes == '\n') | keys);
        if (stops) return at + __builtin_ctz(stops);
    }
}
