from libc.stdint cimport int32_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.lines cimport Lines, line_end, line_start
from gzdvcf.buffers.slices cimport Text, between
from gzdvcf.codecs.stream cimport Support
from gzdvcf.columns.decode.cell_cursor cimport Cursor


cdef class Source:
    cdef Support support
    cdef const int32_t[::1] row_places, lane_places
    cdef Lines entries
    cdef Cursor cursor
    # For haplotypes.
    cdef Buffer matrix, phased
    cdef bint gives_phases
    # For a packer of numbers to keep what it has made of the entries.
    cdef Buffer entry_table, value_table

    cdef int check(self, Py_ssize_t rows, Py_ssize_t lanes) except -1


cdef class FieldTexts:
    cdef readonly Py_ssize_t rows, lanes
    cdef object find_sources
    # These three are None until `load`. Entry 0 is a dot.
    cdef Lines entries
    cdef Buffer ids, present

    cdef int load(self) except -1
    cdef int add_cells(self, Source source) except -1
    cdef int add_haplotypes(self, Source source) except -1


cpdef int check_size(size) except -1


cdef inline int loaded(FieldTexts texts) except -1:
    return texts.load() if texts.entries is None else 0


cdef inline bint has_field(FieldTexts texts, Py_ssize_t row) noexcept:
    return texts.present.data[row]


cdef inline const int32_t* ids_of(FieldTexts texts, Py_ssize_t row) noexcept:
    """The entry of each lane of a row."""
    return <const int32_t*>texts.ids.data + row * texts.lanes


cdef inline Text entry_of(Lines entries, Py_ssize_t id) noexcept:
    return between(line_start(entries, id), line_end(entries, id) - 1)


cdef inline Text text_at(FieldTexts texts, Py_ssize_t row, Py_ssize_t lane) noexcept:
    return entry_of(texts.entries, ids_of(texts, row)[lane])
