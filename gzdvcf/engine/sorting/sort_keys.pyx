"""Sort keys: a record's contig rank, its POS and its ordinal in the input, as three 64-bit integers."""

from cpython.array cimport array
from libc.stdint cimport INT64_MAX, int32_t, uint8_t
from libc.string cimport memcpy

from gzdvcf.buffers.bits cimport new_bytes
from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.row_indices cimport new_rows
from gzdvcf.vcf.loci cimport NO_CONTIG, Loci, Locus, locus_at, locus_count

KEY_BYTES = sizeof(Key)
LAST_RANK = INT64_MAX


def make_keys(Loci loci, const int64_t[::1] ranks, int64_t first_ordinal=0, const int32_t[::1] rows=None):
    """The packed sort key of each line. A line that is not a record sorts last.

    `ranks` goes with `loci.names`, and `rows` says where in its block each line stood.
    """
    if ranks.shape[0] != len(loci.names) or (rows is not None and rows.shape[0] != locus_count(loci)):
        raise ValueError("the ranks or rows do not go with the loci")
    cdef Buffer keys = new_bytes(locus_count(loci) * sizeof(Key))
    cdef Key* key = <Key*>keys.data
    cdef bint in_place = rows is None
    cdef Locus* locus
    cdef Py_ssize_t i
    for i in range(locus_count(loci)):
        locus = locus_at(loci, i)
        key[i].rank = INT64_MAX if locus.contig == NO_CONTIG else ranks[locus.contig]
        key[i].pos = locus.pos
        key[i].ordinal = first_ordinal + (i if in_place else rows[i])
    return keys


def take_keys(const uint8_t[::1] keys, const int32_t[::1] order):
    cdef Buffer taken = new_bytes(order.shape[0] * sizeof(Key))
    cdef Py_ssize_t i, count = keys.shape[0] // sizeof(Key)
    for i in range(order.shape[0]):
        if not 0 <= order[i] < count:
            raise IndexError(order[i])
        memcpy(taken.data + i * sizeof(Key), &keys[order[i] * sizeof(Key)], sizeof(Key))
    return taken


cdef inline bint precedes(const Key* a, const Key* b) noexcept:
    if a.rank != b.rank:
        return a.rank < b.rank
    if a.pos != b.pos:
        return a.pos < b.pos
    return a.ordinal < b.ordinal


def sort_order(const uint8_t[::1] packed):
    """The rows in order of their keys, or None when they stand in that order.

    A natural merge sort: joining a few sorted runs, or turning an inverted one, takes a few passes.
    """
    cdef Py_ssize_t count = packed.shape[0] // sizeof(Key)
    if count < 2:
        return None
    cdef const Key* keys = <const Key*>&packed[0]
    cdef Py_ssize_t row = 1
    while row < count and not precedes(keys + row, keys + row - 1):
        row += 1
    if row == count:
        return None
    cdef array order = new_rows(count), spare = new_rows(count), starts = new_rows(count + 2)
    cdef Py_ssize_t runs = find_runs(keys, count, order.data.as_ints, starts.data.as_ints)
    while runs > 1:
        runs = merge_pairs(keys, order.data.as_ints, spare.data.as_ints, starts.data.as_ints, runs)
        order, spare = spare, order
    return order


cdef Py_ssize_t find_runs(const Key* keys, Py_ssize_t count, int* order, int* starts) noexcept:
    """Cut the keys into rising or falling runs, list each in rising `order`, and give their count."""
    cdef Py_ssize_t row, stop, start = 0, runs = 0
    cdef bint descends
    while start < count:
        stop = start + 1
        descends = stop < count and precedes(keys + stop, keys + start)
        while stop < count and precedes(keys + stop, keys + stop - 1) == descends:
            stop += 1
        for row in range(start, stop):
            order[row] = start + stop - 1 - row if descends else row
        starts[runs] = start
        runs += 1
        start = stop
    starts[runs] = count
    return runs


cdef Py_ssize_t merge_pairs(const Key* keys, int* order, int* merged, int* starts, Py_ssize_t runs) noexcept:
    """Merge each two neighbouring runs of `order` into `merged`, and give how many runs are left."""
    cdef Py_ssize_t pair, left, middle, right, stop, out, pairs = (runs + 1) // 2
    starts[runs + 1] = starts[runs]
    for pair in range(pairs):
        left, middle, stop = starts[2 * pair], starts[2 * pair + 1], starts[2 * pair + 2]
        starts[pair] = left
        out, right = left, middle
        while left < middle and right < stop:
            if precedes(keys + order[right], keys + order[left]):
                merged[out] = order[right]
                right += 1
            else:
                merged[out] = order[left]
                left += 1
            out += 1
        memcpy(merged + out, order + left, (middle - left) * sizeof(int))
        memcpy(merged + out + middle - left, order + right, (stop - right) * sizeof(int))
    starts[pairs] = starts[runs]
    return pairs
