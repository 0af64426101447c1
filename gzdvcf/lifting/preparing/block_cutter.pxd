from libc.stdint cimport int64_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.lifting.preparing.site_finder cimport Found
from gzdvcf.lifting.route cimport Route
from gzdvcf.vcf.record cimport Record


cdef int cut_block(
    Buffer bounds, Route route, int64_t start, int64_t end, const Found* site, const Found* sites_end
) except -1
cdef int put_piece(Buffer out, const Record* record, Route route, int64_t start, int64_t end) except -1
