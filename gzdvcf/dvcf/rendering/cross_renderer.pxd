from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.digits cimport copy_number
from gzdvcf.buffers.slices cimport Text, between
from gzdvcf.container.row_kinds cimport System
from gzdvcf.dvcf.fields.rendalgs cimport Conversion
from gzdvcf.dvcf.fields.tag_table cimport Tag, TagTable
from gzdvcf.dvcf.rendering.alleles cimport Alleles
from gzdvcf.dvcf.rendering.link cimport Link
from gzdvcf.vcf.record cimport Record


cdef class CrossRenderer:
    cdef TagTable tags
    cdef Alleles alleles
    cdef Conversion conversion
    cdef System target
    cdef int events
    # The record as the other rendition has it. It points into this object and into the record's own line.
    cdef Record other
    cdef Buffer digits
    cdef Buffer alt
    cdef Buffer info
    cdef Buffer samples
    cdef Buffer carried
    cdef Buffer step_table

    cdef str match(self, const Record* record, const Link* link)
    cdef str cross(self, const Record* record, const Link* link)
    cdef str cross_back(self, CrossRenderer forth, const Record* record, const Link* link, Link* back)
    cdef Tag* cross_info(self) except? NULL
    cdef Tag* cross_samples(self, Text samples) except? NULL
    cdef Tag* cross_values(self, const char* at, const char* end, Py_ssize_t count) except? NULL
    cdef int count_unrendered(self) except -1


cdef inline void move_record(CrossRenderer crosser, const Record* record, const Link* link) noexcept:
    """All that crossing does to a record in which only the position changes."""
    crosser.other = record[0]
    crosser.other.contig = link.contig
    crosser.other.pos = link.pos
    crosser.other.digits = between(crosser.digits.data, copy_number(crosser.digits.data, link.pos))
