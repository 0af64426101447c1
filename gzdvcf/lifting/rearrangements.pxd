from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.dvcf.fields.tag_table cimport Tag, TagTable
from gzdvcf.lifting.locator cimport Locator
from gzdvcf.vcf.record cimport Record


cdef class Rearrangements:
    # The Luft values of INFO tags, if the last record was rescued here.
    cdef dict values

    cdef Locator locator
    cdef TagTable tags
    cdef object find_route
    cdef Tag* second_contig_tag
    cdef Buffer ref, carried

    cdef bint leaves_its_contig(self, const Record* record) noexcept
    cdef str reconsider(self, const Record* record, str reason)
    cdef bint loses_second_place(self, const Record* record) except -1
    cdef int take_link(self, const Record* record, rescued, list alleles) except -1
