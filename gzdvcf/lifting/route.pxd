from libc.stdint cimport UINT32_MAX, int64_t, uint32_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.dvcf.rendering.bases cimport complement, reverse_complement, upper
from gzdvcf.lifting.inputs.chain cimport Block


# One contig in a mapped FASTA.
cdef struct Sequence:
    const char* bases
    int64_t length
    int64_t line_bases
    int64_t line_bytes
    # Whether positions count along the other strand, from the far end.
    bint is_reversed


cdef class Route:
    # Its bases are NULL in a lift that has no Primary FASTA.
    cdef Sequence primary
    cdef const Block* blocks
    cdef Py_ssize_t block_count
    # For each chain, its Luft contig. The bases are NULL where the FASTA lacks it.
    cdef Sequence* targets
    cdef list target_names
    cdef Buffer block_table
    cdef Buffer target_table
    cdef object texts
    # In a fill, the start and the end of each stretch whose place in Luft another has taken, in order. They
    # count half bases, so that a gap with no bases has a place too: base i lies between 2i + 1 and 2i + 2.
    cdef Buffer shadows


cdef inline const char* address_of(const Sequence* sequence, int64_t place) noexcept:
    """Where a base lies in the mapped file. `place` counts along the FASTA's own strand."""
    cdef int64_t lines
    if sequence.length <= UINT32_MAX:
        # Several times as fast as a 64-bit division on older processors.
        lines = <uint32_t>place // <uint32_t>sequence.line_bases
    else:
        lines = place // sequence.line_bases
    return sequence.bases + place + lines * (sequence.line_bytes - sequence.line_bases)


cdef inline int64_t forward_place(const Sequence* sequence, int64_t place, int64_t size) noexcept:
    """Where `size` bases that start at `place` start on the FASTA's own strand."""
    return sequence.length - place - size if sequence.is_reversed else place


cdef inline char base_at(const Sequence* sequence, int64_t place) noexcept:
    cdef char base = upper(address_of(sequence, forward_place(sequence, place, 1))[0])
    return complement(base) if sequence.is_reversed else base


cdef inline void copy_bases(char* out, const Sequence* sequence, int64_t place, int64_t size) noexcept:
    """Copy some bases in upper case, along the strand that the sequence is read on."""
    place = forward_place(sequence, place, size)
    cdef const char* at = address_of(sequence, place)
    cdef int64_t i, done = 0, run = sequence.line_bases - place % sequence.line_bases
    while done < size:
        run = min(run, size - done)
        for i in range(run):
            out[done + i] = upper(at[i])
        done += run
        at += run + sequence.line_bytes - sequence.line_bases
        run = sequence.line_bases
    if sequence.is_reversed:
        reverse_complement(out, size)


cdef inline Py_ssize_t block_before(Route route, int64_t place, Py_ssize_t guess) noexcept:
    """The last block that starts at or before the place, or -1."""
    cdef Py_ssize_t low = -1, high = route.block_count, middle
    if 0 <= guess < high and route.blocks[guess].start <= place:
        low = guess
        if guess + 2 < high and route.blocks[guess + 2].start > place:
            high = guess + 2
    while high - low > 1:
        middle = (low + high) // 2
        if route.blocks[middle].start <= place:
            low = middle
        else:
            high = middle
    return low


cdef inline const Block* block_at(Route route, int64_t place, Py_ssize_t guess) noexcept:
    """The block that takes a place to bases of the Luft FASTA, or NULL."""
    cdef Py_ssize_t number = block_before(route, place, guess)
    if number < 0 or route.blocks[number].end <= place:
        return NULL
    if route.targets[route.blocks[number].chain].bases == NULL:
        return NULL
    return &route.blocks[number]


cdef inline int64_t image_of(const Block* block, int64_t place) noexcept:
    """Where a place in the block lies in Luft, along the strand that the chain aligns."""
    return block.luft_start + place - block.start


cdef inline int64_t gap_start(const Block* block) noexcept:
    """Where a record of the gap after a block starts: on the block's last base, if the length changes."""
    cdef const Block* following = block + 1
    if following.chain != block.chain:
        return block.end - 1
    return block.end - (following.luft_start != image_of(block, following.start))


cdef inline Py_ssize_t shadow_bounds_to(Route route, int64_t half_place) noexcept:
    """How many starts and ends of shadows lie at or before it. The number is odd within one."""
    cdef const int64_t* bounds = <const int64_t*>route.shadows.data
    cdef Py_ssize_t low = 0, high = route.shadows.size // sizeof(int64_t), middle
    while low < high:
        middle = (low + high) // 2
        if bounds[middle] <= half_place:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline bint is_shadowed(
    Route route, int64_t start, int64_t end, bint gap_before, bint gap_after
) noexcept:
    """Whether a shadow lies on some bases, or on the gaps at their ends that go with them."""
    if route.shadows.size == 0:
        return False
    cdef Py_ssize_t passed = shadow_bounds_to(route, 2 * start + 1 - gap_before)
    return passed % 2 == 1 or passed < shadow_bounds_to(route, 2 * end + gap_after - 1)
