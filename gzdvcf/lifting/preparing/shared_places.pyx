"""Finds where two stretches of Primary lift to the same bases of Luft.

A fill states a sample's bases at every place, so only one stretch may speak for each. An alignment goes
before a gap, and then the chain with the higher score. The other stretch lies in a *shadow*.
"""

from array import array

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport qsort

from gzdvcf.buffers.buffer cimport Buffer, append
from gzdvcf.lifting.differences cimport has_small_gap
from gzdvcf.lifting.inputs.chain cimport Block
from gzdvcf.lifting.route cimport Route, Sequence, forward_place, image_of


cdef struct Stretch:
    # In Luft, along the FASTA's own strand.
    int64_t luft_start
    int64_t luft_end
    int64_t start
    int64_t end
    double score
    int32_t luft_contig
    int32_t contig
    bint is_reversed
    bint is_gap


def find_shadows(routes):
    """The shadows of each Primary contig that has any, as `Route.shadows` holds them.

    `routes` has each contig's number and route, and the Luft contig and the score of each of its chains.
    """
    cdef Buffer table = Buffer()
    for contig, route, targets, scores in routes:
        add_stretches(table, contig, route, targets, scores)
    cdef Stretch* stretches = <Stretch*>table.data
    cdef Py_ssize_t i, j, count = table.size // sizeof(Stretch)
    cdef dict shadows = {}
    qsort(stretches, count, sizeof(Stretch), compare_in_luft)
    for i in range(count):
        for j in range(i + 1, count):
            if stretches[j].luft_contig != stretches[i].luft_contig:
                break
            if stretches[j].luft_start >= stretches[i].luft_end:
                break
            if goes_first(&stretches[i], &stretches[j]):
                shadows.setdefault(stretches[j].contig, []).append(shadow_on(&stretches[j], &stretches[i]))
            else:
                shadows.setdefault(stretches[i].contig, []).append(shadow_on(&stretches[i], &stretches[j]))
    return {contig: merged(intervals) for contig, intervals in shadows.items()}


cdef int add_stretches(Buffer table, int32_t contig, Route route, targets, scores) except -1:
    """Add a route's alignments, and the gaps that a fill would take Luft's bases out of."""
    cdef const Block* block
    cdef const Sequence* luft
    cdef Stretch stretch
    cdef Py_ssize_t number
    cdef int64_t size
    for number in range(route.block_count):
        block = &route.blocks[number]
        luft, size = &route.targets[block.chain], block.end - block.start
        if luft.bases == NULL:
            continue
        stretch.luft_start = forward_place(luft, block.luft_start, size)
        stretch.luft_end, stretch.start, stretch.end = stretch.luft_start + size, block.start, block.end
        stretch.score, stretch.luft_contig, stretch.contig = scores[block.chain], targets[block.chain], contig
        stretch.is_reversed, stretch.is_gap = luft.is_reversed, False
        append(table, &stretch, sizeof(stretch))
        size = block[1].luft_start - image_of(block, block.end) if has_small_gap(route, number) else 0
        if size > 0:
            stretch.luft_start = forward_place(luft, image_of(block, block.end), size)
            stretch.luft_end, stretch.is_gap = stretch.luft_start + size, True
            stretch.start, stretch.end = block.end, block[1].start
            append(table, &stretch, sizeof(stretch))
    return 0


cdef inline bint goes_first(const Stretch* one, const Stretch* other) noexcept:
    if one.is_gap != other.is_gap:
        return other.is_gap
    if one.score != other.score:
        return one.score > other.score
    return one.contig < other.contig or (one.contig == other.contig and one.start < other.start)


cdef tuple shadow_on(const Stretch* own, const Stretch* other):
    """The part of a stretch that another has taken. A gap is taken whole."""
    if own.is_gap:
        return 2 * own.start, 2 * own.end + 1
    cdef int64_t before = max(other.luft_start - own.luft_start, 0)
    cdef int64_t after = max(own.luft_end - other.luft_end, 0)
    if own.is_reversed:
        before, after = after, before
    return 2 * (own.start + before) + 1, 2 * (own.end - after)


cdef bytes merged(list intervals):
    cdef list bounds = []
    cdef Py_ssize_t last = -1
    for start, end in sorted(intervals):
        if bounds and start <= bounds[last] + 1:
            bounds[last] = max(bounds[last], end)
        else:
            bounds += [start, end]
            last += 2
    return array("q", bounds).tobytes()


cdef int compare_in_luft(const void* one, const void* other) noexcept nogil:
    cdef const Stretch* first = <const Stretch*>one
    cdef const Stretch* second = <const Stretch*>other
    if first.luft_contig != second.luft_contig:
        return -1 if first.luft_contig < second.luft_contig else 1
    return (first.luft_start > second.luft_start) - (first.luft_start < second.luft_start)
