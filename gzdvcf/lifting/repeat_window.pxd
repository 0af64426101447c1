from libc.stdint cimport int64_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.slices cimport Text
from gzdvcf.dvcf.rendering.alleles cimport Alleles
from gzdvcf.lifting.inputs.chain cimport Block
from gzdvcf.lifting.route cimport Route, Sequence
from gzdvcf.lifting.site cimport Site


cdef class Window:
    cdef Route route
    # Where repeats are read: in Primary, or for lack of that, in Luft at this distance.
    cdef const Sequence* sequence
    cdef int64_t shift
    cdef Alleles alleles
    # The Primary bases of REF, and those of the window around them.
    cdef int64_t ref_start, ref_end, start, end
    # The blocks in which the window's first and last base lie.
    cdef const Block* first_block
    cdef const Block* last_block
    # What each reference has there, both along Primary's strand.
    cdef Text left, right, luft
    cdef int64_t luft_start
    # The bases that a respelled record's alleles have kept.
    cdef int64_t spelled_start, spelled_end
    cdef Buffer flank_bases
    cdef Buffer luft_bases

    cdef void open(self, Route route, int64_t ref_start) noexcept
    cdef void open_in_luft(self, Route route, int64_t ref_start, const Block* block) noexcept
    cdef void widen(self, Route route, int64_t ref_start) noexcept
    cdef void open_on_ref(self, Route route, int64_t ref_start) noexcept
    cdef void open_on_site(self, Route route, int64_t ref_start, const Site* site) noexcept
    cdef Site narrowed(self) noexcept
    cdef int64_t repeats(self, Text shorter, Text longer, int direction) noexcept
    cdef bint map_flanks(self, Py_ssize_t near, int64_t reach) noexcept
    cdef int64_t luft_size(self) noexcept
    cdef int read(self) except -1
    cdef Py_ssize_t differences(self, Text allele) noexcept
