"""Puts each record's line number in the source into its ID."""

from array import array

from libc.stdint cimport int32_t, int64_t, uint8_t

from gzdvcf.buffers.buffer cimport Buffer, append, room
from gzdvcf.buffers.digits cimport put_number
from gzdvcf.buffers.lines cimport Lines, end_line, line_count, line_cut, line_end, line_start
from gzdvcf.buffers.slices cimport Text, between, end_of, put
from gzdvcf.container.row_kinds cimport KEPT, MADE, REPLACED
from gzdvcf.vcf.record cimport ID, column_of, record_pos


def source_rows(const uint8_t[::1] roles):
    """For each line that a block with roles renders, its row among the source's, or -1 if it was made."""
    cdef Buffer rows = Buffer()
    cdef int32_t row = 0, none = -1
    cdef Py_ssize_t i
    for i in range(roles.shape[0]):
        if roles[i] != REPLACED:
            append(rows, &row if roles[i] == KEPT else &none, sizeof(row))
        row += roles[i] != MADE
    return array("i", bytes(rows))


def number_lines(Lines lines, int64_t first_ordinal, const int32_t[::1] rows, const int64_t[::1] steps):
    """The lines with a line number for each record's ID.

    `rows` says where among its block's lines of the source each stood, ascending. At -1, a line keeps its ID.

    `steps` holds pairs: an ordinal, and what to add to it and those after it to get a line number.
    """
    if rows.shape[0] != line_count(lines) or steps.shape[0] < 2:
        raise ValueError("the rows or steps do not go with the lines")
    cdef Lines numbered = Lines()
    cdef Py_ssize_t row, step = 0
    cdef int64_t ordinal
    cdef const char* rest
    cdef Text identifier
    room(numbered.text, lines.text.size + 8 * line_count(lines))
    for row in range(line_count(lines)):
        rest = line_start(lines, row)
        if rows[row] >= 0 and record_pos(rest, line_cut(lines, row)) >= 0:
            ordinal = first_ordinal + rows[row]
            while step + 3 < steps.shape[0] and steps[step + 2] <= ordinal:
                step += 2
            identifier = column_of(rest, line_cut(lines, row), ID)
            put(numbered.text, between(rest, identifier.at))
            put_number(numbered.text, ordinal + steps[step + 1])
            rest = end_of(identifier)
        put(numbered.text, between(rest, line_end(lines, row)))
        end_line(numbered)
    return numbered
