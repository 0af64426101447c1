from libc.stdint cimport int64_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.slices cimport Text
from gzdvcf.dvcf.fields.tag_table cimport Tag, TagTable
from gzdvcf.dvcf.rendering.link cimport Link
from gzdvcf.vcf.record cimport Record


cdef class LinkReader:
    # Set by `take`.
    cdef Link link
    cdef bint is_tagged
    cdef bint guesses_xstrand
    cdef int64_t rescued_count
    cdef int64_t tail

    cdef TagTable tags
    cdef bint rescues
    cdef Tag* link_tag
    cdef Tag* rejection_tag
    cdef Tag* carried_tag
    cdef Tag* rescued_tag
    cdef Tag* status_tag
    # NULL where tags are not checked, since it is an ordinary tag there.
    cdef Tag* values_tag
    # NULL in a file of our own, where the draft's names are ordinary tags.
    cdef Tag* draft_link_tag
    cdef Tag* draft_rejection_tag
    cdef Buffer info
    cdef Buffer overrides
    cdef Buffer cell_table
    cdef Buffer written_contig
    cdef Buffer contig
    cdef Buffer written_reason
    cdef str reason

    cdef str take(self, Record* record)
    cdef int remove(self, Record* record, Py_ssize_t place, bint is_rejection) except -1
    cdef str read_reason(self, Text value)
    cdef str read_link(self, Py_ssize_t place)
