from libc.stdint cimport int32_t, int64_t

from gzdvcf.buffers.buffer cimport Buffer


# A gapless alignment. Positions count from 0, and Luft's run along the strand that the chain aligns.
cdef struct Block:
    int64_t start
    int64_t end
    int64_t luft_start
    int32_t chain


cdef class ChainFile:
    cdef Buffer blocks
    # For each chain, the number of blocks before its first; then the number of all.
    cdef list bounds
    # For each chain, whether it aligns to the reverse strand.
    cdef list reversals

    cdef const char* read_blocks(self, const char* at, const char* end, chain, Py_ssize_t* line) except NULL
    cdef Buffer flatten(self, list numbers, Py_ssize_t first, Py_ssize_t last)
