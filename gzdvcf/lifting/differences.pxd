"""Where the two references differ, along a route."""

from libc.stdint cimport int64_t
from libc.string cimport memcmp

from gzdvcf.buffers.slices cimport between
from gzdvcf.dvcf.rendering.bases cimport are_acgt
from gzdvcf.lifting.inputs.chain cimport Block
from gzdvcf.lifting.route cimport Route, Sequence, copy_bases, image_of

cdef enum:
    # A longer gap of the chain, in either reference, is no variant that a fill should add.
    LONGEST_GAP = 10_000
    BASES_AT_ONCE = 1024


cdef inline int64_t end_of_run(
    Route route, const Block* block, int64_t place, int64_t end, bint same
) noexcept:
    """Where a run of bases ends, by `end` at the latest, that are the `same` in both references, or not."""
    cdef char[BASES_AT_ONCE] primary, luft
    cdef int64_t i, size = 16
    while place < end:
        # Short runs are common too, so the steps start small.
        size = min(2 * size, end - place, <int64_t>BASES_AT_ONCE)
        copy_bases(primary, &route.primary, place, size)
        copy_bases(luft, &route.targets[block.chain], image_of(block, place), size)
        for i in range(0 if same and memcmp(primary, luft, size) == 0 else size):
            if (primary[i] == luft[i]) != same:
                return place + i
        place += size
    return end


cdef inline bint is_unmasked(const Sequence* sequence, int64_t place, int64_t end) noexcept:
    """Whether those bases are all A, C, G or T."""
    cdef char[BASES_AT_ONCE] bases
    cdef int64_t size
    while place < end:
        size = min(end - place, <int64_t>BASES_AT_ONCE)
        copy_bases(bases, sequence, place, size)
        if not are_acgt(between(bases, &bases[size])):
            return False
        place += size
    return True


cdef inline bint has_small_gap(Route route, Py_ssize_t number) noexcept:
    """Whether a block's chain goes on with the next, after a gap that is short enough to fill."""
    if not 0 <= number < route.block_count - 1:
        return False
    cdef const Block* block = &route.blocks[number]
    if block[1].chain != block.chain or block[1].start - block.end > LONGEST_GAP:
        return False
    return block[1].luft_start - image_of(block, block.end) <= LONGEST_GAP
