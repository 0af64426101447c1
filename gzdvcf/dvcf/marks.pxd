from libc.stdint cimport int32_t, int64_t, uint8_t

from gzdvcf.buffers.buffer cimport Buffer, room
from gzdvcf.buffers.digits cimport NUMBER_LIMIT
from gzdvcf.buffers.slices cimport Text, between
from gzdvcf.codecs.varint cimport require
from gzdvcf.container.row_kinds cimport LUFT_ONLY, MAIN, PRIMARY_ONLY
from gzdvcf.dvcf.rendering.alleles cimport NEW_ALLELE, SWITCH_INDEL, SWITCH_SNP
from gzdvcf.dvcf.rendering.link cimport SAME_STRAND, Link, Xstrand, clear_link


cdef enum:
    # The low four bits of a code hold a dual row's Status, or else the last Status plus the row's kind.
    KIND_BITS = 15
    XSTRAND_SHIFT = 4
    # More than the position differs between the renditions.
    CHANGES = 64
    HAS_EXTRA = 128

cdef enum:
    # The flags of an extra.
    CARRIES = 1
    RESCUED = 2
    # Primary shows the line as it comes back from Luft, not as it is stored.
    RESPELLED = 4
    # These two came with format 1.1.
    HAS_OVERRIDES = 8
    ANY_PLOIDY = 16
    ALL_FLAGS = 31


cdef struct Slice:
    int64_t start
    int64_t size


cdef struct Extra:
    int flags
    # How many INFO items stood behind the DVCF tag of the input.
    int64_t tail
    Slice ref
    Slice carried
    Slice patch
    Slice overrides


cdef struct Mark:
    # Luft POS less Primary POS, or on the reverse strand their sum: one value for a whole alignment.
    int64_t shift
    # The place of a dual row's Luft contig, or of a single row's reason.
    int32_t name
    int32_t extra
    uint8_t code


cdef class Names:
    cdef list names
    cdef dict numbers
    cdef list owner
    cdef Buffer table

    cdef int32_t number(self, bytes name) except -1


cdef class Marks:
    cdef Buffer rows
    cdef Buffer extras
    cdef Buffer texts
    cdef Names contigs
    cdef Names reasons
    # Whether the input had these lines in its header.
    cdef bint were_held
    # Of the tags that the header does not declare.
    cdef dict rules

    cdef Extra* ensure_extra(self, Mark* mark) except NULL
    cdef Slice keep(self, Text text) except *


cdef inline Text name_at(Names names, int32_t number) noexcept:
    return (<Text*>names.table.data)[number]


cdef inline Py_ssize_t mark_count(Marks marks) noexcept:
    return marks.rows.size // sizeof(Mark)


cdef inline Mark* mark_at(Marks marks, Py_ssize_t row) noexcept:
    return <Mark*>marks.rows.data + row


cdef inline Mark* add_mark(Marks marks, int code) except NULL:
    cdef Mark* mark = <Mark*>room(marks.rows, sizeof(Mark))
    marks.rows.size += sizeof(Mark)
    mark.code, mark.name, mark.shift = code, 0, 0
    return mark


cdef inline int kind_of(const Mark* mark) noexcept:
    return max((mark.code & KIND_BITS) - <int>NEW_ALLELE, <int>MAIN)


cdef inline bint is_dual(const Mark* mark) noexcept:
    return kind_of(mark) == MAIN


cdef inline bint is_single(const Mark* mark) noexcept:
    return PRIMARY_ONLY <= kind_of(mark) <= LUFT_ONLY


cdef inline bint is_switch(const Mark* mark) noexcept:
    return SWITCH_SNP <= mark.code & KIND_BITS <= SWITCH_INDEL


cdef inline Xstrand xstrand_of(const Mark* mark) noexcept:
    return <Xstrand>(mark.code >> XSTRAND_SHIFT & 3)


cdef inline int64_t luft_pos(const Mark* mark, int64_t pos) except -1:
    pos = mark.shift + pos if xstrand_of(mark) == SAME_STRAND else mark.shift - pos
    return pos if 0 <= pos < NUMBER_LIMIT else require(False, "a Luft position is out of range")


cdef inline Extra* extra_of(Marks marks, const Mark* mark) noexcept:
    return <Extra*>marks.extras.data + mark.extra if mark.code & HAS_EXTRA else NULL


cdef inline Text text_of(Marks marks, Slice part) noexcept:
    return between(marks.texts.data + part.start, marks.texts.data + part.start + part.size)


cdef inline int read_link(Link* link, Marks marks, const Mark* mark, int64_t pos) except -1:
    cdef const Extra* extra = extra_of(marks, mark)
    clear_link(link)
    link.contig = name_at(marks.contigs, mark.name)
    link.pos = luft_pos(mark, pos)
    link.xstrand = xstrand_of(mark)
    link.pivot = is_switch(mark)
    if extra != NULL:
        link.carries, link.rescued = extra.flags & CARRIES != 0, extra.flags & RESCUED != 0
        link.ref, link.carried = text_of(marks, extra.ref), text_of(marks, extra.carried)
        link.any_ploidy, link.overrides = extra.flags & ANY_PLOIDY != 0, text_of(marks, extra.overrides)
    return 0
