from libc.stdint cimport uint32_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.columns.layouts cimport Layouts


cdef enum:
    # CHROM to FILTER, and then the line's ending: whatever lies between its last column and its newline.
    FIXED_COLUMNS = 8


cdef struct SampleText:
    # What is left of a record's samples: the next one's offset in the text, and the end of the last.
    uint32_t start
    uint32_t end


cdef class Sites:
    cdef Buffer text
    cdef readonly Py_ssize_t records
    cdef readonly object escaped_rows
    cdef readonly list fixed
    cdef readonly Layouts info_layouts
    cdef readonly Buffer info_ids
    cdef readonly list info
    cdef readonly Layouts format_layouts
    cdef readonly Buffer format_ids
    cdef Buffer sample_texts
