from libc.stdint cimport int64_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.slices cimport Text
from gzdvcf.dvcf.rendering.alleles cimport Alleles
from gzdvcf.dvcf.rendering.link cimport Link
from gzdvcf.lifting.inputs.chain cimport Block
from gzdvcf.lifting.repeat_window cimport Window
from gzdvcf.lifting.route cimport Route, Sequence


cdef class Locator:
    cdef Route route
    cdef Alleles alleles
    cdef Window window
    cdef bint rescues
    # Set by `locate`.
    cdef Link link
    cdef const Block* block
    cdef bint could_rescue

    cdef Py_ssize_t near
    cdef const Sequence* luft
    cdef int64_t start
    cdef Py_ssize_t carried_by_luft
    cdef Buffer scratch
    cdef Buffer carried

    cdef str locate(self, int64_t pos, int64_t stated_end, bint has_end)
    cdef bint keeps_base(self, int64_t pos, char base) noexcept
    cdef bint keeps_bases(self, int64_t pos, char base, int64_t end) except -1
    cdef bint matches_primary(self) noexcept
    cdef str find_allele(self)
    cdef bint deletes_the_gap(self) noexcept
    cdef Py_ssize_t allele_in_window(self) except -2
    cdef bint stands_at_image(self, Text allele) noexcept
    cdef bint same_haplotypes(self, Py_ssize_t found) noexcept
    cdef str check_end(self, int64_t end, bint is_respelled)
    cdef bint references_differ(self, int64_t place, int64_t end) except -1
    cdef str link_by_turning(self)
