"""The loops that flag rows: by whether they are records, by their place, and by their type of variant."""

from libc.stdint cimport int64_t, uint8_t

from gzdvcf.buffers.buffer cimport Buffer, append
from gzdvcf.buffers.lines cimport Lines, line_count
from gzdvcf.buffers.slices cimport end_of, find
from gzdvcf.vcf.loci cimport NO_CONTIG, Loci, Locus, locus_at, locus_count
from gzdvcf.vcf.record cimport Record, record_at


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


def flag_variants(Lines records, *, bint indels):
    """A flag for each record, set if some ALT is an indel, or else a SNP, as `bcftools view -v` has it."""
    cdef bytearray flags = bytearray(line_count(records))
    cdef char* flag = flags
    cdef VariantType wanted = INDEL if indels else SNP
    cdef Record record
    cdef const char* alt
    cdef const char* alt_end
    cdef Py_ssize_t row
    for row in range(line_count(records)):
        if not record_at(&record, records, row):
            continue
        alt = record.alt.at
        while not flag[row] and alt <= end_of(record.alt):
            alt_end = find(alt, end_of(record.alt), c",")
            flag[row] = variant_type(record.ref.at, record.ref.size, alt, alt_end - alt) == wanted
            alt = alt_end + 1
    return flags


cdef inline bint same_base(char a, char b) noexcept:
    return (a | 0x20) == (b | 0x20)


cdef VariantType variant_type(
    const char* ref, Py_ssize_t ref_length, const char* alt, Py_ssize_t alt_length
) noexcept:
    """An ALT's type, by what is left of it and REF once the ends that they share are trimmed."""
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
