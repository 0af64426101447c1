"""Finds the values in Luft that cannot be derived from a record, and that it must therefore carry."""

from libc.stdint cimport int64_t

from gzdvcf.buffers.buffer cimport append, append_byte
from gzdvcf.buffers.digits cimport put_number, whole_number
from gzdvcf.buffers.slices cimport put
from gzdvcf.dvcf.fields.tag_table cimport IS_LENGTH, IS_POSITION, Item
from gzdvcf.dvcf.rendering.alleles cimport is_simple_switch, moves_alleles
from gzdvcf.lifting.inputs.chain cimport Block
from gzdvcf.lifting.route cimport block_before, image_of


cdef int put_carried_values(Buffer out, const Record* record, TagTable tags, Locator locator) except -1:
    """Write them as overrides. The record has been located, its alleles matched and its tags read."""
    cdef const Item* item
    cdef int64_t own, other
    cdef Py_ssize_t i
    cdef bint switches_indel = moves_alleles(&locator.alleles.order) and not locator.alleles.one_length
    out.size = 0
    for i in range(tags.item_count):
        item = &tags.items[i]
        if not item.tag.roles & (IS_POSITION | IS_LENGTH):
            continue
        own, other = whole_number(item.value), 0
        if item.tag.roles & IS_POSITION:
            # One that names where an indel's own bases start has no place once they are gone, or are there.
            if switches_indel and record.pos < own <= record.pos + record.ref.size:
                continue
            if own != record.pos or not locator.alleles.is_turned:
                other = luft_position(locator, own)
        elif is_simple_switch(&locator.alleles.order) and own == record.ref.size - record.alt.size:
            # The length of a deletion, written with no sign, is also that of the insertion.
            other = own
        if other > 0:
            if out.size:
                append_byte(out, c",")
            append(out, b"INFO/", 5)
            put(out, item.tag.name)
            append_byte(out, c":")
            put(out, item.value)
            append_byte(out, c":")
            put_number(out, other)
    return 0


cdef int64_t luft_position(Locator locator, int64_t pos) noexcept:
    """Where a position lies in the record's own chain, or 0. Reversed, a start would be an end."""
    cdef Py_ssize_t number = block_before(locator.route, pos - 1, locator.near)
    if number < 0 or locator.luft.is_reversed:
        return 0
    cdef const Block* block = &locator.route.blocks[number]
    return image_of(block, pos - 1) + 1 if pos <= block.end and block.chain == locator.block.chain else 0
