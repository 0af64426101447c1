/* The 32 states of the wide rANS coder, eight to a vector, for processors with AVX2.
 *
 * Both loops do whole rounds of 32 values only. rans.pyx does the rest, and on other processors all of them,
 * with the same result. */
#include <stddef.h>
#include <stdint.h>

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>
#define RANS_AVX2 __attribute__((target("avx2,popcnt")))

/* For each set of lanes: which of the next words each takes, and which lanes fill the end of a vector. */
static uint8_t rans_spreads[256][8], rans_packs[256][8];

static int rans_prepare_vectors(void) {
    for (int lanes = 0; lanes < 256; lanes++) {
        int met = 0, first = 8 - __builtin_popcount(lanes);
        for (int lane = 0; lane < 8; lane++) {
            rans_spreads[lanes][lane] = met;
            if (lanes >> lane & 1) rans_packs[lanes][first + met++] = lane;
        }
    }
    return __builtin_cpu_supports("avx2") != 0;
}

RANS_AVX2 static inline __m256i rans_bytes(const uint8_t *eight) {
    return _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)eight));
}

RANS_AVX2 static inline __m256i rans_words(const uint16_t *eight) {
    return _mm256_cvtepu16_epi32(_mm_loadu_si128((const __m128i *)eight));
}

/* Each slot is its letter, under its distance from the letter's first slot and the letter's frequency less 1,
 * in 12 bits each. `tables` may be NULL. A round reads at most 32 words. Gives the number of letters done. */
RANS_AVX2 static size_t rans_decode_rounds(
    uint32_t *states, const uint32_t *slots, int precision, const uint16_t *tables, int32_t *letters,
    size_t count, const uint16_t **next_word, const uint16_t *end
) {
    const __m256i low_bits = _mm256_set1_epi32((1 << precision) - 1), twelve_bits = _mm256_set1_epi32(4095);
    const __m128i shift = _mm_cvtsi32_si128(precision);
    const uint16_t *at = *next_word;
    __m256i x[4];
    size_t done = 0;
    for (int v = 0; v < 4; v++) x[v] = _mm256_loadu_si256((const __m256i *)states + v);
    for (; done + 32 <= count && at <= end; done += 32) {
#pragma GCC unroll 4
        for (int v = 0; v < 4; v++) {
            __m256i place = _mm256_and_si256(x[v], low_bits), high = _mm256_srl_epi32(x[v], shift);
            if (tables) place = _mm256_or_si256(place, _mm256_sll_epi32(rans_words(tables + done + 8 * v), shift));
            __m256i slot = _mm256_i32gather_epi32((const int *)slots, place, 4);
            _mm256_storeu_si256((__m256i *)(letters + done) + v, _mm256_and_si256(slot, _mm256_set1_epi32(255)));
            __m256i rest = _mm256_add_epi32(high, _mm256_and_si256(_mm256_srli_epi32(slot, 8), twelve_bits));
            x[v] = _mm256_add_epi32(_mm256_mullo_epi32(_mm256_srli_epi32(slot, 20), high), rest);
        }
#pragma GCC unroll 4
        for (int v = 0; v < 4; v++) {
            __m256i is_low = _mm256_cmpeq_epi32(_mm256_srli_epi32(x[v], 16), _mm256_setzero_si256());
            int lanes = _mm256_movemask_ps(_mm256_castsi256_ps(is_low));
            __m256i words = _mm256_permutevar8x32_epi32(rans_words(at), rans_bytes(rans_spreads[lanes]));
            x[v] = _mm256_blendv_epi8(x[v], _mm256_or_si256(_mm256_slli_epi32(x[v], 16), words), is_low);
            at += __builtin_popcount(lanes);
        }
    }
    for (int v = 0; v < 4; v++) _mm256_storeu_si256((__m256i *)states + v, x[v]);
    *next_word = at;
    return done;
}

/* Each span is a first slot under a frequency, in 16 bits each, and `places` picks one for each value. Words
 * are written backwards from `at`, and the eight before the last may be spoilt. Gives the last. */
RANS_AVX2 static uint16_t *rans_encode_rounds(
    uint32_t *states, const uint32_t *spans, int precision, const int32_t *places, size_t count, uint16_t *at
) {
    const __m256i low_word = _mm256_set1_epi32(65535), zero = _mm256_setzero_si256();
    const __m128i shift = _mm_cvtsi32_si128(precision), rest_shift = _mm_cvtsi32_si128(32 - precision);
    __m256i x[4];
    for (int v = 0; v < 4; v++) x[v] = _mm256_loadu_si256((const __m256i *)states + v);
    for (; count; count -= 32) {
#pragma GCC unroll 4
        for (int v = 3; v >= 0; v--) {
            __m256i place = _mm256_loadu_si256((const __m256i *)(places + count - 32) + v);
            __m256i span = _mm256_i32gather_epi32((const int *)spans, place, 4);
            __m256i frequency = _mm256_srli_epi32(span, 16);
            __m256i has_room = _mm256_cmpgt_epi32(frequency, _mm256_srl_epi32(x[v], rest_shift));
            int lanes = _mm256_movemask_ps(_mm256_castsi256_ps(has_room)) ^ 255;
            __m256i words = _mm256_permutevar8x32_epi32(_mm256_and_si256(x[v], low_word), rans_bytes(rans_packs[lanes]));
            _mm_storeu_si128(
                (__m128i *)(at - 8), _mm_packus_epi32(_mm256_castsi256_si128(words), _mm256_extracti128_si256(words, 1))
            );
            at -= __builtin_popcount(lanes);
            __m256i state = _mm256_blendv_epi8(_mm256_srli_epi32(x[v], 16), x[v], has_room);
            /* The quotient is under 2**22, so that of floats is off by at most 1, which the remainder shows. */
            __m256 high = _mm256_mul_ps(_mm256_cvtepi32_ps(_mm256_srli_epi32(state, 16)), _mm256_set1_ps(65536));
            __m256 whole = _mm256_add_ps(high, _mm256_cvtepi32_ps(_mm256_and_si256(state, low_word)));
            __m256i quotient = _mm256_cvttps_epi32(_mm256_div_ps(whole, _mm256_cvtepi32_ps(frequency)));
            __m256i remainder = _mm256_sub_epi32(state, _mm256_mullo_epi32(quotient, frequency));
            __m256i is_over = _mm256_cmpgt_epi32(zero, remainder);
            __m256i is_under = _mm256_cmpeq_epi32(_mm256_cmpgt_epi32(frequency, remainder), zero);
            quotient = _mm256_sub_epi32(_mm256_add_epi32(quotient, is_over), is_under);
            __m256i growth = _mm256_sub_epi32(_mm256_sll_epi32(quotient, shift), _mm256_mullo_epi32(quotient, frequency));
            x[v] = _mm256_add_epi32(_mm256_add_epi32(state, _mm256_and_si256(span, low_word)), growth);
        }
    }
    for (int v = 0; v < 4; v++) _mm256_storeu_si256((__m256i *)states + v, x[v]);
    return at;
}

#else
#define rans_prepare_vectors() 0
#define rans_decode_rounds(...) 0
#define rans_encode_rounds(...) NULL
#endif
