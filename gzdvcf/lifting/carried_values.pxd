from libc.stdint cimport int64_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.dvcf.fields.tag_table cimport TagTable
from gzdvcf.lifting.locator cimport Locator
from gzdvcf.vcf.record cimport Record


cdef int put_carried_values(Buffer out, const Record* record, TagTable tags, Locator locator) except -1
cdef int put_entries(Buffer out, TagTable tags, dict values) except -1
cdef dict values_with_role(TagTable tags, int roles)
cdef int64_t luft_position(Locator locator, int64_t pos) noexcept
