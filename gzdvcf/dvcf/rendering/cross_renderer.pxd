from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.digits cimport copy_number
from gzdvcf.buffers.slices cimport Text, between
from gzdvcf.container.row_kinds cimport System
from gzdvcf.dvcf.fields.rendalgs cimport ON_NEW_ALLELES, ON_REFALT, ON_RESHAPE, ON_STRAND, Conversion
from gzdvcf.dvcf.fields.tag_table cimport Tag, TagTable
from gzdvcf.dvcf.rendering.alleles cimport Alleles, is_simple_switch, moves_alleles
from gzdvcf.dvcf.rendering.link cimport SAME_STRAND, Link
from gzdvcf.vcf.record cimport Record


cdef class CrossRenderer:
    cdef TagTable tags
    cdef Alleles alleles
    cdef Conversion conversion
    cdef System target
    cdef int events
    cdef bint decides
    cdef bint is_overridden
    cdef Tag* genotype_tag
    cdef Tag* allele_depths_tag
    cdef Tag* depth_tag
    # The record as the other rendition has it. It points into this object and into the record's own line.
    cdef Record other
    cdef Buffer digits
    cdef Buffer alt
    cdef Buffer info
    cdef Buffer samples
    cdef Buffer carried
    cdef Buffer step_table
    cdef Buffer overrides
    cdef Buffer given_overrides
    cdef Buffer entry_table

    cdef str match(self, const Record* record, const Link* link)
    cdef str cross(self, const Record* record, Link* link)
    cdef str cross_back(self, CrossRenderer forth, const Record* record, const Link* link, Link* back)
    cdef int read_overrides(self, Text overrides) except -1
    cdef int write_overrides(self) except -1
    cdef int make_room(self) except -1
    cdef bint set_aside(self, Tag* tag) except -1
    cdef Tag* cross_info(self) except? NULL
    cdef Tag* cross_samples(self, Text samples) except? NULL
    cdef Tag* cross_values(self, const char* at, const char* end, Py_ssize_t count) except? NULL
    cdef bint renames(self, Tag* tag) except -1


cdef inline void move_record(CrossRenderer crosser, const Record* record, const Link* link) noexcept:
    """All that crossing does to a record in which only the position changes."""
    crosser.other = record[0]
    crosser.other.contig = link.contig
    crosser.other.pos = link.pos
    crosser.other.digits = between(crosser.digits.data, copy_number(crosser.digits.data, link.pos))


cdef inline int events_of(const Link* link, Alleles alleles) noexcept:
    """What happens to a record whose alleles have been matched."""
    cdef int events = ON_STRAND if link.xstrand != SAME_STRAND else 0
    if moves_alleles(&alleles.order):
        events |= ON_REFALT if is_simple_switch(&alleles.order) else ON_REFALT | ON_RESHAPE
    return events | ON_NEW_ALLELES if alleles.changes() else events
