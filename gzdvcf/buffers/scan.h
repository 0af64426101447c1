/* Vector scans of text in a Buffer, whose slack lets them read ahead. Those with no end stop at a newline. */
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

/* The first place that holds either byte, or else `end`. */
static inline const char *scan_for(const char *at, const char *end, signed char one, signed char other) {
    for (; at < end; at += 16) {
        cell_vector bytes = cell_load(at);
        unsigned mask = scan_mask((bytes == one) | (bytes == other));
        if (mask) {
            at += __builtin_ctz(mask);
            break;
        }
    }
    return at < end ? at : end;
}

/* One bit for each of 64 places that holds the byte. */
static inline uint64_t scan_places(const char *at, signed char byte) {
    uint64_t places = 0;
    for (int done = 0; done < 64; done += 16) places |= (uint64_t)scan_mask(cell_load(at + done) == byte) << done;
    return places;
}

static inline int scan_same(const char *one, const char *other, size_t size) {
    if (size > 16) return memcmp(one, other, size) == 0;
    return (scan_mask(cell_load(one) != cell_load(other)) & ((1u << size) - 1)) == 0;
}

/* Note the offsets of a line's first `wanted` tabs, and for each that it lacks, that of its newline. */
static inline void scan_tabs(const char *line, uint32_t newline, uint32_t *tabs, int wanted) {
    int found = 0;
    for (uint32_t at = 0; at < newline; at += 32) {
        unsigned mask = scan_mask(cell_load(line + at) == '\t') | scan_mask(cell_load(line + at + 16) == '\t') << 16;
        if (newline - at < 32) mask &= (1u << (newline - at)) - 1;
        for (; mask; mask &= mask - 1) {
            tabs[found++] = at + __builtin_ctz(mask);
            if (found == wanted) return;
        }
    }
    while (found < wanted) tabs[found++] = newline;
}

/* Copy genotypes with 0 and 1 exchanged. Returns 0 if the text holds anything else, such as another allele. */
static inline int scan_exchange_genotypes(const char *at, size_t size, char *out) {
    for (size_t done = 0; done < size; done += 16) {
        cell_vector bytes = cell_load(at + done);
        cell_vector digits = (bytes | 1) == '1';
        cell_vector marks = (bytes == '\t') | (bytes == '|') | ((bytes | 1) == '/');
        unsigned odd = scan_mask(~(digits | marks) | (digits & ((cell_load(at + done - 1) | 1) == '1')));
        if (size - done < 16) odd &= (1u << (size - done)) - 1;
        if (odd) return 0;
        bytes ^= digits & 1;
        memcpy(out + done, &bytes, sizeof bytes);
    }
    return 1;
}
