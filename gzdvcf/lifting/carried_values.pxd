from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.dvcf.fields.tag_table cimport TagTable
from gzdvcf.lifting.locator cimport Locator
from gzdvcf.vcf.record cimport Record


cdef int put_carried_values(Buffer out, const Record* record, TagTable tags, Locator locator) except -1
