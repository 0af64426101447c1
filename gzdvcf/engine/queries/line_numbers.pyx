"""Puts each record's line number in the source into its ID."""

from libc.stdint cimport int32_t, int64_t

from gzdvcf.buffers.buffer cimport append, room
from gzdvcf.buffers.lines cimport Lines, end_line, line_count, line_end, line_start
from gzdvcf.buffers.scan cimport cell_end, next_cell
from gzdvcf.vcf.loci cimport NO_CONTIG, Loci, locus_at

from gzdvcf.vcf.loci import scan_loci


def number_lines(Lines lines, int64_t first_ordinal, const int32_t[::1] rows, const int64_t[::1] steps):
    """`rows` says where in its block each line stood, ascending.

    `steps` holds pairs: an ordinal, and what to add to it and those after it to get a line number.
    """
    if rows.shape[0] != line_count(lines) or steps.shape[0] < 2:
        raise ValueError("the rows or steps do not go with the lines")
    cdef Loci loci = scan_loci(lines)
    cdef Lines numbered = Lines()
    cdef Py_ssize_t row, step = 0
    cdef int64_t ordinal
    cdef const char* rest
    cdef const char* identifier
    room(numbered.text, lines.text.size + 8 * line_count(lines))
    for row in range(line_count(lines)):
        rest = line_start(lines, row)
        if locus_at(loci, row).contig != NO_CONTIG:
            ordinal = first_ordinal + rows[row]
            while step + 3 < steps.shape[0] and steps[step + 2] <= ordinal:
                step += 2
            identifier = next_cell(next_cell(rest))
            append(numbered.text, rest, identifier - rest)
            append_number(numbered, ordinal + steps[step + 1])
            rest = cell_end(identifier)
        append(numbered.text, rest, line_end(lines, row) - rest)
        end_line(numbered)
    return numbered


cdef int append_number(Lines lines, unsigned long long number) except -1:
    cdef char[20] digits
    cdef int start = sizeof(digits)
    while number:
        start -= 1
        digits[start] = c"0" + number % 10
        number //= 10
    return append(lines.text, digits + start, sizeof(digits) - start)
