"""Chooses rows by place and by type of variant. Each filter clears the flags of the rows that it refuses."""

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcmp

from gzdvcf.buffers.buffer cimport Buffer, append
from gzdvcf.buffers.lines cimport Lines, line_count, line_start
from gzdvcf.buffers.scan cimport cell_end, item_end, next_cell
from gzdvcf.vcf.loci cimport NO_CONTIG, Loci, Locus, locus_at, locus_count


cdef enum:
    FILTER_COLUMN = 6


cdef enum VariantType:
    OTHER, SNP, INDEL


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


def distinct_filters(Lines lines):
    """The values of the FILTER column."""
    cdef set cells = set()
    cdef const char* known = NULL
    cdef const char* cell
    cdef Py_ssize_t row, _, length, known_length = 0
    for row in range(line_count(lines)):
        cell = line_start(lines, row)
        for _ in range(FILTER_COLUMN):
            cell = next_cell(cell)
        length = cell_end(cell) - cell
        if length and (length != known_length or memcmp(cell, known, length)):
            cells.add(cell[:length])
            known, known_length = cell, length
    return cells


def keep_regions(uint8_t[::1] flags, Loci loci, list intervals, *, bint by_pos, bint exclude):
    """`intervals` has, for each of `loci.names`, the first and last bases of sorted, disjoint intervals."""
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


def keep_variants(uint8_t[::1] flags, Lines lines, *, bint indels):
    """Keep the records with an ALT that is an indel, or else a SNP, as `bcftools view -v` does."""
    if flags.shape[0] != line_count(lines):
        raise ValueError("the flags do not go with the lines")
    cdef VariantType wanted = INDEL if indels else SNP
    cdef const char* ref
    cdef const char* alt
    cdef const char* alt_end
    cdef Py_ssize_t row, ref_length
    for row in range(line_count(lines)):
        if not flags[row]:
            continue
        ref = next_cell(next_cell(next_cell(line_start(lines, row))))
        alt = next_cell(ref)
        ref_length = alt - ref - 1
        while True:
            alt_end = item_end(alt, c",")
            flags[row] = variant_type(ref, ref_length, alt, alt_end - alt) == wanted
            if flags[row] or alt_end[0] != c",":
                break
            alt = alt_end + 1


cdef inline bint same_base(char a, char b) noexcept:
    return (a | 0x20) == (b | 0x20)


cdef VariantType variant_type(
    const char* ref, Py_ssize_t ref_length, const char* alt, Py_ssize_t alt_length
) noexcept:
    """By what is left of the two alleles once the ends that they share are trimmed."""
    cdef Py_ssize_t i
    for i in range(alt_length):
        if not c"a" <= (alt[i] | 0x20) <= c"z":
            return OTHER
    if alt_length == 0 or (alt_length == 1 and alt[0] == c"X"):
        return OTHER
    while ref_length > 0 and alt_length and same_base(ref[0], alt[0]):
        ref, alt, ref_length, alt_length = ref + 1, alt + 1, ref_length - 1, alt_length - 1
    while ref_length > 0 and alt_length and same_base(ref[ref_length - 1], alt[alt_length - 1]):
        ref_length, alt_length = ref_length - 1, alt_length - 1
    if ref_length == alt_length:
        return SNP if ref_length == 1 else OTHER
    return INDEL if ref_length == 0 or alt_length == 0 else OTHER
