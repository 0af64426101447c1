"""Brings a record's AC and AN up to date with the samples that are left in its line."""

from libc.stdint cimport int64_t
from libc.string cimport memset

from gzdvcf.buffers.buffer cimport Buffer, append, append_byte, room
from gzdvcf.buffers.digits cimport put_number
from gzdvcf.buffers.lines cimport Cut, Lines, end_line, line_count, line_cut, line_end, line_start
from gzdvcf.buffers.slices cimport Text, between, end_of, find, put
from gzdvcf.vcf.calls cimport Calls, has_calls, next_allele, next_sample, open_calls
from gzdvcf.vcf.record cimport (
    ALT, INFO, alt_count, column_of, has_site_columns, record_pos, trimmed_info, trimmed_line,
)


def recount(Lines lines not None, *, bint are_held, bint drops_samples):
    """The lines with the AC and AN that their genotypes give. A line that has none keeps its INFO."""
    cdef Lines counted = Lines()
    cdef Buffer out = counted.text, counts = Buffer()
    cdef const char* line
    cdef const Cut* cut
    cdef Text info, samples
    cdef Py_ssize_t row
    for row in range(line_count(lines)):
        line, cut = line_start(lines, row), line_cut(lines, row)
        if has_site_columns(line, cut) if are_held else record_pos(line, cut) >= 0:
            info = column_of(line, cut, INFO)
            samples = trimmed_line(end_of(info), line_end(lines, row))
            put(out, between(line, info.at))
            if has_calls(samples):
                count_alleles(samples, column_of(line, cut, ALT), counts)
                put_counted(out, trimmed_info(info.at, end_of(info)), counts)
            else:
                put(out, info)
            line = end_of(samples) if drops_samples else samples.at
        put(out, between(line, line_end(lines, row)))
        end_line(counted)
    return counted


cdef int count_alleles(Text samples, Text alts, Buffer counts) except -1:
    """Fill `counts` with the total of called alleles, and then that of each ALT."""
    cdef Py_ssize_t allele, last = alt_count(alts)
    cdef size_t size = (last + 1) * sizeof(int64_t)
    counts.size = 0
    cdef int64_t* count = <int64_t*>memset(room(counts, size), 0, size)
    counts.size = size
    cdef Calls calls = open_calls(samples)
    while next_sample(&calls):
        while next_allele(&calls, &allele):
            if 0 <= allele <= last:
                count[0] += 1
                count[allele] += allele > 0
    return 0


cdef int put_counted(Buffer out, Text info, Buffer counts) except -1:
    """Write an INFO with each count in the place of its old value, or else at the end."""
    cdef const int64_t* count = <const int64_t*>counts.data
    cdef Py_ssize_t alts = counts.size // sizeof(int64_t) - 1
    cdef bint lacks_counts = alts > 0, lacks_total = True
    cdef const char* at = info.at
    cdef Text item
    while at < end_of(info):
        item = between(at, find(at, end_of(info), c";"))
        if is_named(item, c"C"):
            if lacks_counts:
                put_item(out, b"AC=", count + 1, alts)
            lacks_counts = False
        elif is_named(item, c"N"):
            if lacks_total:
                put_item(out, b"AN=", count, 1)
            lacks_total = False
        else:
            put(out, item)
            append_byte(out, c";")
        at = end_of(item) + 1
    if lacks_counts:
        put_item(out, b"AC=", count + 1, alts)
    if lacks_total:
        put_item(out, b"AN=", count, 1)
    out.size -= 1
    return 0


cdef inline bint is_named(Text item, char letter) noexcept:
    """Whether an item of INFO has the key of an A and that letter."""
    if item.size < 2 or item.at[0] != c"A" or item.at[1] != letter:
        return False
    return item.size == 2 or item.at[2] == c"="


cdef int put_item(Buffer out, const char* key, const int64_t* numbers, Py_ssize_t count) except -1:
    cdef Py_ssize_t i
    append(out, key, 3)
    for i in range(count):
        put_number(out, numbers[i])
        append_byte(out, c"," if i + 1 < count else c";")
    return 0
