"""Cuts a gVCF's reference block into pieces, each of which either lifts whole or cannot lift at all."""

from gzdvcf.buffers.buffer cimport append_byte, append_int64
from gzdvcf.buffers.digits cimport put_number
from gzdvcf.buffers.slices cimport Text, between, end_of, put
from gzdvcf.dvcf.rendering.bases cimport is_acgt
from gzdvcf.lifting.differences cimport end_of_run
from gzdvcf.lifting.inputs.chain cimport Block
from gzdvcf.lifting.preparing.site_finder cimport has_record
from gzdvcf.lifting.route cimport base_at, block_at, block_before, image_of, shadow_bounds_to
from gzdvcf.vcf.record cimport info_value


cdef int cut_block(
    Buffer bounds, Route route, int64_t start, int64_t end, const Found* site, const Found* sites_end
) except -1:
    """Set `bounds` to the start and the end of each piece. The sites that get a record are left out."""
    cdef int64_t stop
    bounds.size = 0
    while start < end:
        while site < sites_end and site.site.start < end and (site.site.end <= start or not has_record(site)):
            site += 1
        stop = min(site.site.start, end) if site < sites_end else end
        if stop <= start:
            start = site.site.end
            continue
        append_int64(bounds, start)
        start = end_of_piece(route, start, stop)
        append_int64(bounds, start)
    return 0


cdef int64_t end_of_piece(Route route, int64_t start, int64_t end) noexcept:
    """Where a run ends of bases that are unmapped, in a shadow, the same in Luft, or not the same."""
    cdef Py_ssize_t passed = shadow_bounds_to(route, 2 * start + 1)
    if passed < <Py_ssize_t>(route.shadows.size // sizeof(int64_t)):
        end = min(end, (<const int64_t*>route.shadows.data)[passed] // 2)
    cdef Py_ssize_t number = block_before(route, start, -1)
    cdef const Block* block = block_at(route, start, number)
    if passed % 2:
        return end
    if block == NULL:
        return min(route.blocks[number + 1].start, end) if number + 1 < route.block_count else end
    cdef char in_luft = base_at(&route.targets[block.chain], image_of(block, start))
    return end_of_run(route, block, start, min(block.end, end), base_at(&route.primary, start) == in_luft)


cdef int put_piece(Buffer out, const Record* record, Route route, int64_t start, int64_t end) except -1:
    """Write the block with another start and end. One that has no END spells out all its bases."""
    cdef Text own_end = info_value(record.info, b"END", 3)
    cdef int64_t place
    put(out, record.contig)
    append_byte(out, c"\t")
    put_number(out, start + 1)
    append_byte(out, c"\t")
    put(out, record.identifier)
    append_byte(out, c"\t")
    for place in range(start, start + 1 if own_end.size else end):
        append_byte(out, base_at(&route.primary, place) if is_acgt(base_at(&route.primary, place)) else c"N")
    cdef const char* line_end = end_of(record.samples)
    if own_end.size:
        put(out, between(end_of(record.ref), own_end.at))
        put_number(out, end)
    put(out, between(end_of(own_end) if own_end.size else end_of(record.ref), line_end))
    return append_byte(out, c"\n")
