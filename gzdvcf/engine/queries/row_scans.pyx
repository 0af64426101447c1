"""The loops that flag rows: by whether they are records, and by their place."""

from libc.stdint cimport int64_t, uint8_t

from gzdvcf.buffers.buffer cimport Buffer, append
from gzdvcf.buffers.lines cimport Lines, line_count
from gzdvcf.vcf.loci cimport NO_CONTIG, Loci, Locus, locus_at, locus_count


cdef struct Intervals:
    const int64_t* firsts
    const int64_t* lasts
    Py_ssize_t count


def flag_records(Loci loci):
    """A flag per row, set for the lines that are records."""
    cdef bytearray flags = bytearray(locus_count(loci))
    cdef char* flag = flags
    cdef Py_ssize_t row
    for row in range(locus_count(loci)):
        flag[row] = locus_at(loci, row).contig != NO_CONTIG
    return flags


def malformed_rows(Lines lines, Loci loci):
    """The rows that are neither records nor blank."""
    if locus_count(loci) != line_count(lines):
        raise ValueError("the loci do not go with the lines")
    cdef Py_ssize_t row
    return [
        row for row in range(line_count(lines))
        if locus_at(loci, row).contig == NO_CONTIG and not lines[row].isspace()
    ]


def keep_regions(uint8_t[::1] flags, Loci loci, list intervals, *, bint by_pos, bint exclude):
    """Clear the flags of the records outside some regions, or with `exclude`, inside them.

    `intervals` has, for each of `loci.names`, the first and last bases of sorted, disjoint intervals.
    """
    if flags.shape[0] != locus_count(loci) or len(intervals) != len(loci.names):
        raise ValueError("the flags or intervals do not go with the loci")
    cdef Buffer table = Buffer()
    cdef const int64_t[::1] firsts, lasts
    cdef Intervals entry
    for firsts, lasts in intervals:
        entry.count = min(firsts.shape[0], lasts.shape[0])
        if entry.count:
            entry.firsts, entry.lasts = &firsts[0], &lasts[0]
        append(table, &entry, sizeof(entry))
    cdef Locus* locus
    cdef Py_ssize_t row
    for row in range(locus_count(loci)):
        locus = locus_at(loci, row)
        if locus.contig != NO_CONTIG:
            entry = (<Intervals*>table.data)[locus.contig]
            flags[row] &= overlaps(&entry, locus.pos, locus.pos if by_pos else locus.end) != exclude


cdef inline bint overlaps(const Intervals* intervals, int64_t first, int64_t last) noexcept:
    cdef Py_ssize_t middle, low = 0, high = intervals.count
    while low < high:
        middle = (low + high) // 2
        if intervals.lasts[middle] < first:
            low = middle + 1
        else:
            high = middle
    return low < intervals.count and intervals.firsts[low] <= last
