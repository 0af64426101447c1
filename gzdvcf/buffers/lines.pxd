from libc.stdint cimport int64_t, uint32_t

from gzdvcf.buffers.buffer cimport Buffer, append_int64


cdef enum:
    CUT_COLUMNS = 8


# Where each of a line's first columns ends, counted from its start: at a tab, or else at the newline.
cdef struct Cut:
    uint32_t ends[CUT_COLUMNS]


cdef class Lines:
    cdef readonly Buffer text
    # int64 offsets into the text: 0, then the end of each line.
    cdef readonly Buffer bounds
    # A Cut for each line, made when the first is asked for, so that no later stage looks for tabs again.
    cdef Buffer cuts

    cdef int cut_all(self) except -1 nogil


cdef inline Py_ssize_t line_count(Lines lines) noexcept nogil:
    return lines.bounds.size // sizeof(int64_t) - 1


cdef inline const char* line_start(Lines lines, Py_ssize_t row) noexcept nogil:
    return lines.text.data + (<int64_t*>lines.bounds.data)[row]


cdef inline const char* line_end(Lines lines, Py_ssize_t row) noexcept nogil:
    """One past the line's newline."""
    return line_start(lines, row + 1)


cdef inline const Cut* line_cut(Lines lines, Py_ssize_t row) except NULL nogil:
    """Where the line's first columns end. The first call cuts all the lines."""
    if row * sizeof(Cut) >= lines.cuts.size:
        lines.cut_all()
    return <Cut*>lines.cuts.data + row


cdef inline int end_line(Lines lines) except -1 nogil:
    """Make a line of what was appended to the text since the last one, which must end in a newline."""
    return append_int64(lines.bounds, lines.text.size)
