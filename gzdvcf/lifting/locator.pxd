from libc.stdint cimport int64_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.slices cimport Text
from gzdvcf.dvcf.rendering.alleles cimport Alleles
from gzdvcf.dvcf.rendering.link cimport Link
from gzdvcf.lifting.inputs.chain cimport Block
from gzdvcf.lifting.neighbours cimport Claim
from gzdvcf.lifting.repeat_window cimport Window
from gzdvcf.lifting.route cimport Route, Sequence
from gzdvcf.lifting.site cimport Site


cdef class Locator:
    cdef Route route
    cdef Alleles alleles
    cdef Window window
    cdef bint rescues
    cdef bint turns_blocks
    # Set by `locate`.
    cdef Link link
    cdef const Block* block
    cdef bint could_rescue
    cdef bint is_respelled
    cdef bint is_turned_block
    cdef bint has_window

    cdef Py_ssize_t near
    cdef const Sequence* luft
    cdef int64_t start
    cdef Py_ssize_t carried_by_luft
    cdef Buffer scratch
    cdef Buffer carried

    cdef str locate(self, int64_t pos, int64_t stated_end, bint has_end, const Site* site)
    cdef Claim claim(self) noexcept
    cdef int enter_block(self, int64_t pos) except -1
    cdef str find_or_rescue(self)
    cdef int find_in_site(self, const Site* site) except -1
    cdef bint keeps_base(self, int64_t pos, char base) noexcept
    cdef bint keeps_bases(self, int64_t pos, char base, int64_t end) except -1
    cdef str find_allele(self)
    cdef bint deletes_the_gap(self) noexcept
    cdef Py_ssize_t allele_in_window(self) except -2
    cdef bint is_far_from_gaps(self) noexcept
    cdef bint stands_at_image(self, Text allele) noexcept
    cdef bint same_haplotypes(self, Py_ssize_t found) noexcept
    cdef str check_end(self, int64_t end)
    cdef bint references_differ(self, int64_t place, int64_t end) except -1
    cdef str link_by_turning(self, const Site* site)
    cdef int link_turned_block(self, int64_t end) except -1


cdef bint matches_primary(Route route, int64_t start, Alleles alleles) noexcept
