/* Counts the distinct jumps that the instrumented kernels have taken, to steer the fuzzer. */
#include <stdint.h>

enum { SLOTS = 1 << 22 };

static unsigned char taken[SLOTS];
static uintptr_t previous;
long fuzz_edges;

void __sanitizer_cov_trace_pc(void) {
    uintptr_t here = (uintptr_t)__builtin_return_address(0) * 0x9E3779B97F4A7C15u >> 32;
    unsigned char *slot = &taken[(here ^ previous) % SLOTS];
    fuzz_edges += !*slot;
    *slot = 1;
    previous = here >> 1;
}
