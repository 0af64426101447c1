from libc.stdint cimport int64_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.lines cimport Lines
from gzdvcf.dvcf.rendering.alleles cimport Alleles
from gzdvcf.lifting.repeat_window cimport Window
from gzdvcf.lifting.route cimport Route
from gzdvcf.lifting.site cimport Site
from gzdvcf.vcf.loci cimport Loci, Locus
from gzdvcf.vcf.record cimport Record


cdef struct Found:
    Site site
    int64_t longest_alt
    # Whether it can be lifted as a whole. If not, its rows are lifted as they would be without --join.
    bint is_sound
    bint differs


cdef class SiteFinder:
    # Set by `find`, in order. No two overlap.
    cdef Found* sites
    cdef Py_ssize_t count

    cdef object fill
    # Whether only what the rows themselves cover is filled.
    cdef bint needs_cover
    cdef Route route
    cdef Alleles alleles
    cdef Window window
    cdef Buffer table, covered
    cdef Py_ssize_t near

    cdef int find(
        self, Route route, Lines lines, Loci loci, Py_ssize_t first, Py_ssize_t stop, territory
    ) except -1
    cdef int add_row(self, const Record* record, const Locus* locus, int64_t start, int64_t end) except -1
    cdef int cover(self, int64_t start, int64_t end) except -1
    cdef int add_differences(self, int64_t start, int64_t end) except -1
    cdef int add_difference(self, Site site) except -1
    cdef void merge(self) noexcept
    cdef bint can_lift(self, const Site* site, int64_t longest_alt) noexcept


cdef inline bint has_record(const Found* found) noexcept:
    """Whether one record will stand for the whole site."""
    return found.is_sound and found.differs
