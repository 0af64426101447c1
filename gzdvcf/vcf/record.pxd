"""Tells records from other lines, and reads and writes a record's columns as slices."""

from libc.stdint cimport int64_t
from libc.string cimport memcmp

from gzdvcf.buffers.buffer cimport Buffer, room
from gzdvcf.buffers.digits cimport whole_number
from gzdvcf.buffers.lines cimport Cut, Lines, line_cut, line_end, line_start
from gzdvcf.buffers.scan cimport count_byte, scan_for
from gzdvcf.buffers.slices cimport Text, between, copy, end_of, is_missing


cdef enum Column:
    CHROM, POS, ID, REF, ALT, QUAL, FILTER, INFO


cdef struct Record:
    Text contig
    int64_t pos
    # POS, without leading zeros.
    Text digits
    Text identifier
    Text ref
    Text alt
    Text qual_and_filter
    # Empty for a dot.
    Text info
    # From the tab before FORMAT to the last sample. Empty when the line ends with INFO.
    Text samples


cdef inline bint has_site_columns(const char* line, const Cut* cut) noexcept:
    return line[cut.ends[<int>FILTER]] == c"\t"


cdef inline Text column_of(const char* line, const Cut* cut, int column) noexcept:
    """One of the site columns, of a line that has them."""
    return between(line + (cut.ends[column - 1] + 1 if column else 0), line + cut.ends[column])


cdef inline int64_t record_pos(const char* line, const Cut* cut) noexcept:
    """The line's POS if it is a record, as SPEC.md defines one, and otherwise -1."""
    if not has_site_columns(line, cut) or line[0] == c"\t" or line[0] == c"#":
        return -1
    return whole_number(column_of(line, cut, POS))


cdef inline Text trimmed_line(const char* line, const char* end) noexcept:
    """The line without its line end and trailing tabs, which no rendition shows."""
    while end > line and ((end - 1)[0] == c"\n" or (end - 1)[0] == c"\r" or (end - 1)[0] == c"\t"):
        end -= 1
    return between(line, end)


cdef inline Text trimmed_info(const char* at, const char* end) noexcept:
    """An INFO without its trailing semicolons, and empty for a dot.

    A CR goes too, since a line that ended with this INFO would lose it.
    """
    while end > at and ((end - 1)[0] == c";" or (end - 1)[0] == c"\r"):
        end -= 1
    return between(at, at if end - at == 1 and at[0] == c"." else end)


cdef inline bint read_record(Record* record, const char* line, const char* end, const Cut* cut) noexcept:
    """Fill in the record, tidied as a rendition shows it. False for a line that is none."""
    record.pos = record_pos(line, cut)
    if record.pos < 0:
        return False
    record.contig, record.digits = column_of(line, cut, CHROM), column_of(line, cut, POS)
    while record.digits.size > 1 and record.digits.at[0] == c"0":
        record.digits = between(record.digits.at + 1, end_of(record.digits))
    record.identifier = column_of(line, cut, ID)
    record.ref, record.alt = column_of(line, cut, REF), column_of(line, cut, ALT)
    cdef Text info = column_of(line, cut, INFO)
    record.qual_and_filter = between(end_of(record.alt) + 1, info.at - 1)
    end = end_of(trimmed_line(info.at, end))
    record.samples = between(min(end_of(info), end), end)
    record.info = trimmed_info(info.at, record.samples.at)
    return True


cdef inline int record_at(Record* record, Lines lines, Py_ssize_t row) except -1:
    """`read_record`, for one of some lines."""
    return read_record(record, line_start(lines, row), line_end(lines, row), line_cut(lines, row))


cdef inline Py_ssize_t alt_count(Text alts) noexcept:
    return 0 if is_missing(alts) else count_byte(alts.at, end_of(alts), c",") + 1


cdef inline Text field_of(const char* at, const char* end, Py_ssize_t place) noexcept:
    """Field number `place` of the sample that starts here. It is empty if the sample omits it."""
    cdef Py_ssize_t _
    for _ in range(place):
        at = scan_for(at, end, c":", c"\t")
        if at == end or at[0] == c"\t":
            return between(at, at)
        at += 1
    return between(at, scan_for(at, end, c":", c"\t"))


cdef inline Text info_value(Text info, const char* name, Py_ssize_t size) noexcept:
    """The first value of the tag with that name, or nothing."""
    cdef const char* at = info.at
    cdef const char* stop
    while at < end_of(info):
        stop = scan_for(at, end_of(info), c";", c";")
        if stop - at > size and at[size] == c"=" and memcmp(at, name, size) == 0:
            return between(at + size + 1, stop)
        at = stop + 1
    return between(at, at)


cdef inline char* copy_cell(char* out, Text cell) noexcept:
    """Write a cell and a tab to room that was reserved, and give their end."""
    out = copy(out, cell)
    out[0] = c"\t"
    return out + 1


cdef inline char* open_record(Buffer out, const Record* record, size_t tag_bytes) except NULL:
    """Reserve room for the whole line and `tag_bytes` more in INFO, and write all that stands before INFO."""
    cdef char* at = room(
        out,
        record.contig.size + record.digits.size + record.identifier.size + record.ref.size + record.alt.size
        + record.qual_and_filter.size + record.info.size + record.samples.size + tag_bytes + 8,
    )
    at = copy_cell(copy_cell(copy_cell(at, record.contig), record.digits), record.identifier)
    return copy_cell(copy_cell(copy_cell(at, record.ref), record.alt), record.qual_and_filter)


cdef inline void close_record(Buffer out, const Record* record, char* at) noexcept:
    """End the INFO that was written up to `at`, and with it the line."""
    if (at - 1)[0] == c"\t":
        at[0] = c"."
        at += 1
    at = copy(at, record.samples)
    at[0] = c"\n"
    out.size = at + 1 - out.data
