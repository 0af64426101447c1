"""A data line as slices, and what its DVCF tags say about the other coordinate system."""

from libc.stdint cimport int64_t

from gzdvcf.buffers.buffer cimport Buffer, room
from gzdvcf.buffers.slices cimport Text, between, copy, end_of, no_text, scan_tabs, whole_number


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


cdef enum Xstrand:
    SAME_STRAND = 0
    REVERSED = 1
    REANCHORED = 2


cdef struct Link:
    Text contig
    int64_t pos
    Xstrand xstrand
    # When this is empty, the other REF is allele number `pivot`, turned.
    Text ref
    Py_ssize_t pivot
    bint rescued
    bint carries
    # The carried alleles. They may be left empty when turning gives them.
    Text carried


cdef inline void clear_link(Link* link) noexcept:
    link.ref = link.carried = no_text()
    link.pivot = 0
    link.rescued = link.carries = False


cdef inline Text trimmed_line(const char* line, const char* end) noexcept:
    """Without its line end and trailing tabs, which no rendition shows."""
    while end > line and ((end - 1)[0] == c"\n" or (end - 1)[0] == c"\r" or (end - 1)[0] == c"\t"):
        end -= 1
    return between(line, end)


cdef inline Text trimmed_info(const char* at, const char* end) noexcept:
    """A CR goes too, since a line that ended with this INFO would lose it."""
    while end > at and ((end - 1)[0] == c";" or (end - 1)[0] == c"\r"):
        end -= 1
    return between(at, at if end - at == 1 and at[0] == c"." else end)


cdef inline bint read_record(Record* record, const char* line, const char* end) noexcept:
    """False for a line that has no position or no INFO."""
    cdef const char* tabs[8]
    cdef int found = scan_tabs(line, end, tabs, 8)
    if found < 7 or tabs[0] == line or line[0] == c"#":
        return False
    record.contig = between(line, tabs[0])
    record.digits = between(tabs[0] + 1, tabs[1])
    record.pos = whole_number(record.digits)
    while record.digits.size > 1 and record.digits.at[0] == c"0":
        record.digits = between(record.digits.at + 1, tabs[1])
    record.identifier = between(tabs[1] + 1, tabs[2])
    record.ref = between(tabs[2] + 1, tabs[3])
    record.alt = between(tabs[3] + 1, tabs[4])
    record.qual_and_filter = between(tabs[4] + 1, tabs[6])
    end = end_of(trimmed_line(tabs[6] + 1, end))
    cdef const char* info_end = tabs[7] if found == 8 and tabs[7] < end else end
    record.info = trimmed_info(tabs[6] + 1, info_end)
    record.samples = between(info_end, end)
    return record.pos >= 0


cdef inline char* copy_cell(char* out, Text cell) noexcept:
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
