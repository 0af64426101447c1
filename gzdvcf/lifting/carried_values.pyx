"""Finds the values in Luft that cannot be derived from a record, and that it must therefore carry."""

from gzdvcf.dvcf.rendering.overrides import carrying
from gzdvcf.lifting.variant_ends import turned_ends

from gzdvcf.buffers.buffer cimport append_byte
from gzdvcf.buffers.digits cimport whole_number
from gzdvcf.buffers.slices cimport as_bytes
from gzdvcf.dvcf.fields.tag_table cimport IS_LENGTH, IS_OF_ENDS, IS_POSITION, Item, value_of
from gzdvcf.dvcf.rendering.alleles cimport is_simple_switch, moves_alleles
from gzdvcf.lifting.inputs.chain cimport Block
from gzdvcf.lifting.route cimport block_before, image_of


cdef int put_carried_values(Buffer out, const Record* record, TagTable tags, Locator locator) except -1:
    """Write them as overrides. The record has been located, its alleles matched and its tags read."""
    cdef const Item* item
    cdef int64_t own, other
    cdef Py_ssize_t i
    cdef bint switches = moves_alleles(&locator.alleles.order)
    cdef bint switches_indel = switches and not locator.alleles.one_length
    cdef dict values = {}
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
            values[as_bytes(item.tag.name)] = b"%d" % other
    if locator.luft.is_reversed and locator.alleles.has_alt_bases and not switches:
        values |= turned_ends(values_with_role(tags, IS_OF_ENDS), (True, True), True)
    if locator.is_turned_block:
        own = whole_number(value_of(tags, tags.info_tag("END")))
        values[b"END"] = b"%d" % (locator.link.pos + own - record.pos) if own > 0 else None
    out.size = 0
    return put_entries(out, tags, values)


cdef int put_entries(Buffer out, TagTable tags, dict values) except -1:
    """Add an override for each of the record's INFO tags that has a Luft value here."""
    cdef Py_ssize_t i
    for i in range(tags.item_count if values else 0):
        name = as_bytes(tags.items[i].tag.name)
        if tags.items[i].value.size and (other := values.get(name)):
            if out.size:
                append_byte(out, c",")
            out.extend(carrying(name, as_bytes(tags.items[i].value), other))
    return 0


cdef dict values_with_role(TagTable tags, int roles):
    """The record's INFO values by name: those of the tags with one of these roles, or with 0, of all."""
    return {
        as_bytes(tags.items[i].tag.name): as_bytes(tags.items[i].value)
        for i in range(tags.item_count)
        if tags.items[i].value.size and (roles == 0 or tags.items[i].tag.roles & roles)
    }


cdef int64_t luft_position(Locator locator, int64_t pos) noexcept:
    """Where a position lies in the record's own chain, or 0. Reversed, a start would be an end."""
    cdef Py_ssize_t number = block_before(locator.route, pos - 1, locator.near)
    if number < 0 or locator.luft.is_reversed:
        return 0
    cdef const Block* block = &locator.route.blocks[number]
    return image_of(block, pos - 1) + 1 if pos <= block.end and block.chain == locator.block.chain else 0
