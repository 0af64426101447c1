from gzdvcf.dvcf.algorithms cimport Algorithms
from gzdvcf.dvcf.alleles cimport Alleles
from gzdvcf.dvcf.record cimport Link, Record
from gzdvcf.dvcf.tags cimport Tag, TagTable
from gzdvcf.dvcf.text cimport Text, between, copy_number
from gzdvcf.vcf.buffer cimport Buffer


cdef class Crosser:
    cdef TagTable tags
    cdef Alleles alleles
    cdef Algorithms algorithms
    cdef int direction
    cdef int events
    # The record as the other rendition has it. It points into this crosser and into the record's own line.
    cdef Record other
    cdef Buffer digits
    cdef Buffer alt
    cdef Buffer info
    cdef Buffer samples
    cdef Buffer carried
    cdef Buffer action_table

    cdef str match(self, const Record* record, const Link* link)
    cdef str cross(self, const Record* record, const Link* link)
    cdef str cross_back(self, Crosser forth, const Record* record, const Link* link, Link* back)
    cdef Tag* cross_info(self) except? NULL
    cdef Tag* cross_samples(self, Text samples) except? NULL
    cdef Tag* cross_values(self, const char* at, const char* end, Py_ssize_t count) except? NULL
    cdef void count_unrendered(self) noexcept


cdef inline void move_record(Crosser crosser, const Record* record, const Link* link) noexcept:
    """All that crossing does to a record in which only the position changes."""
    crosser.other = record[0]
    crosser.other.contig = link.contig
    crosser.other.pos = link.pos
    crosser.other.digits = between(crosser.digits.data, copy_number(crosser.digits.data, link.pos))
