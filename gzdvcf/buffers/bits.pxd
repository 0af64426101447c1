"""Operations on machine words, and buffers that are used as arrays of 32-bit integers."""

from libc.stdint cimport int16_t, int32_t, int64_t, int8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from gzdvcf.buffers.buffer cimport Buffer


cdef extern from *:
    """
    #if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
    #error "gzdvcf's kernels need a little-endian machine"
    #endif
    #define GZDVCF_GOLDEN 0x9E3779B1u
    #if defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 12
    #define GZDVCF_HOT_LOOP __attribute__((target_clones("arch=x86-64-v3", "default"))) void
    #else
    #define GZDVCF_HOT_LOOP __attribute__((noinline)) void
    #endif
    """
    # The return type of a function that is to have all the registers to itself, and that is built a second
    # time for processors with AVX2. The loader picks the one that will run.
    ctypedef void hot_loop "GZDVCF_HOT_LOOP"
    # 2**32 over the golden ratio. A C constant, since Cython takes so large a literal for a Python int.
    const uint32_t GOLDEN "GZDVCF_GOLDEN"
    int leading_zeros "__builtin_clzll"(uint64_t) noexcept nogil
    int trailing_zeros "__builtin_ctzll"(uint64_t) noexcept nogil
    void prefetch "__builtin_prefetch"(const void*) noexcept nogil


ctypedef fused Bits:
    int8_t
    int16_t
    int32_t
    int64_t


cdef inline int bit_length(uint32_t value) noexcept nogil:
    return 63 - leading_zeros(<uint64_t>value << 1 | 1)


cdef inline float rough_log2(float value) noexcept nogil:
    """A quick log2, within 0.002. It is exact at 1, near which the chances of predictable letters lie.

    Unlike the C library's, it is the same on every processor.
    """
    cdef uint32_t bits
    memcpy(&bits, &value, 4)
    cdef int exponent = <int32_t>(bits - 0x3F3504F3) >> 23
    bits -= exponent << 23
    memcpy(&value, &bits, 4)
    value -= 1
    return exponent + value * (<float>1.4448 + value * (<float>-0.7529 + value * <float>0.4515))


cdef inline uint64_t load64(const void* source) noexcept nogil:
    cdef uint64_t word
    memcpy(&word, source, 8)
    return word


cdef inline void store64(void* target, uint64_t word) noexcept nogil:
    memcpy(target, &word, 8)


cdef inline uint32_t zigzag(int32_t value) noexcept nogil:
    """Map 0, -1, 1, -2, ... to 0, 1, 2, 3, ..."""
    return (<uint32_t>value << 1) ^ <uint32_t>(value >> 31)


cdef inline int32_t unzigzag(uint32_t value) noexcept nogil:
    return <int32_t>(value >> 1) ^ -<int32_t>(value & 1)


cdef inline uint32_t mix_hash(uint32_t state, uint32_t value) noexcept nogil:
    """Fold a value into a hash. Part of the format."""
    cdef uint32_t product = (state + value + 1) * GOLDEN
    return product ^ (product >> 15)


cdef inline int32_t* ints(Buffer buffer) noexcept nogil:
    """The buffer as an array of 32-bit integers."""
    return <int32_t*>buffer.data


cdef inline Py_ssize_t int_count(Buffer buffer) noexcept nogil:
    return buffer.size >> 2


cdef inline Buffer new_bytes(Py_ssize_t count):
    """A buffer of `count` bytes that are yet to be written."""
    cdef Buffer buffer = Buffer.__new__(Buffer, count)
    buffer.size = count
    return buffer


cdef inline Buffer new_ints(Py_ssize_t count):
    return new_bytes(count * 4)


cdef inline Buffer zeroed_ints(Py_ssize_t count):
    cdef Buffer buffer = new_ints(count)
    memset(buffer.data, 0, buffer.size)
    return buffer
