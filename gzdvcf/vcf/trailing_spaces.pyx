"""Takes off the spaces that editors and exports leave at the end of a record. They belong to no value."""

from gzdvcf.buffers.buffer cimport append_byte
from gzdvcf.buffers.lines cimport Lines, end_line, line_count, line_cut, line_end, line_start
from gzdvcf.buffers.slices cimport between, end_of, put
from gzdvcf.vcf.record cimport INFO, column_of, record_pos, trimmed_line


def without_trailing_spaces(Lines lines not None):
    """The lines with no space at the end of a record. They are the same object if none had any."""
    cdef Py_ssize_t row, first = 0
    while first < line_count(lines) and kept_end(lines, first) == NULL:
        first += 1
    if first == line_count(lines):
        return lines
    cdef Lines trimmed = Lines()
    cdef const char* end
    for row in range(line_count(lines)):
        end = kept_end(lines, row)
        if end == NULL:
            end = line_end(lines, row) - 1
        put(trimmed.text, between(line_start(lines, row), end))
        append_byte(trimmed.text, c"\n")
        end_line(trimmed)
    return trimmed


cdef inline const char* kept_end(Lines lines, Py_ssize_t row) except? NULL:
    """Where a record that ends in spaces should end. NULL for any other line."""
    cdef const char* line = line_start(lines, row)
    cdef const char* end = end_of(trimmed_line(line, line_end(lines, row)))
    if end == line or (end - 1)[0] != c" " or record_pos(line, line_cut(lines, row)) < 0:
        return NULL
    cdef const char* info = column_of(line, line_cut(lines, row), INFO).at
    while end > info and (end - 1)[0] in b" \t\r":
        end -= 1
    return max(end, info)
