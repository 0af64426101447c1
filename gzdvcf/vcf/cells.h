/* Scans along a line of a Lines object. Its newline stops them, and its buffer's slack lets them read ahead. */
#include <stdint.h>
#include <string.h>

typedef signed char cell_vector __attribute__((vector_size(16)));

static inline cell_vector cell_load(const char *at) {
    cell_vector bytes;
    memcpy(&bytes, at, sizeof bytes);
    return bytes;
}

/* The place of the first lane that a comparison set, or 16. */
static inline int cell_first_hit(cell_vector hits) {
    uint64_t halves[2];
    memcpy(halves, &hits, sizeof halves);
    if (!(halves[0] | halves[1])) return 16;
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    return halves[0] ? __builtin_clzll(halves[0]) / 8 : 8 + __builtin_clzll(halves[1]) / 8;
#else
    return halves[0] ? __builtin_ctzll(halves[0]) / 8 : 8 + __builtin_ctzll(halves[1]) / 8;
#endif
}

/* The tab or newline that ends the cell. */
static inline const char *cell_end(const char *at) {
    for (;; at += 16) {
        cell_vector bytes = cell_load(at);
        int hit = cell_first_hit((bytes == '\t') | (bytes == '\n'));
        if (hit < 16) return at + hit;
    }
}

/* The same, or sooner the first place that holds `first` with an equals sign `length` bytes on. */
static inline const char *cell_end_or_key(const char *at, signed char first, int length) {
    for (;; at += 16) {
        cell_vector bytes = cell_load(at);
        cell_vector keys = (bytes == first) & (cell_load(at + length) == '=');
        int hit = cell_first_hit((bytes == '\t') | (bytes == '\n') | keys);
        if (hit < 16) return at + hit;
    }
}
