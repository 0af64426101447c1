"""Hands the structural variants that the ordinary rules reject to structural.py, and links those it saves."""

from gzdvcf.buffers.utf8 import to_text
from gzdvcf.dvcf.statuses import Reason
from gzdvcf.lifting.structural import JUNCTION_SYMBOLS, SECOND_PLACE_TAGS, Variant, rescue_structural

cimport cython

from gzdvcf.buffers.digits cimport whole_number
from gzdvcf.buffers.slices cimport Text, as_bytes, contents, is_missing, same
from gzdvcf.dvcf.fields.tag_table cimport IS_OF_ENDS, IS_POSITION, value_of
from gzdvcf.dvcf.rendering.alleles cimport Alleles
from gzdvcf.dvcf.rendering.link cimport REVERSED, SAME_STRAND, Link
from gzdvcf.lifting.carried_values cimport luft_position, values_with_role
from gzdvcf.lifting.locator cimport matches_primary

cdef frozenset RESCUABLE = frozenset([
    Reason.ComplexRearrangements, Reason.XstrandSV, Reason.INFO_END, Reason.RefNewAlleleSV
])
cdef dict NO_VALUES = {}


@cython.final
cdef class Rearrangements:
    """Works on the record whose alleles the locator has, and whose tags were read last."""

    def __cinit__(self, Locator locator not None, TagTable tags not None, find_route):
        self.locator, self.tags = locator, tags
        self.find_route = lambda name: find_route(to_text(name))
        self.second_contig_tag = tags.info_tag("CHR2")
        self.ref, self.carried = Buffer(), Buffer()

    cdef bint leaves_its_contig(self, const Record* record) noexcept:
        """Whether the record is a breakend or a translocation."""
        cdef Text second = value_of(self.tags, self.second_contig_tag)
        return self.locator.alleles.has_breakend or not (is_missing(second) or same(second, record.contig))

    cdef str reconsider(self, const Record* record, str reason):
        """The last word on a record, given the reason of the ordinary rules, or None if they lift it."""
        cdef Locator locator = self.locator
        cdef Alleles alleles = locator.alleles
        cdef Py_ssize_t i
        self.values = NO_VALUES
        if not (alleles.has_symbol or alleles.has_breakend):
            return reason
        if reason is None and self.loses_second_place(record):
            reason = Reason.ComplexRearrangements
        cdef bint is_purely_structural = alleles.is_readable and not alleles.has_alt_bases
        if reason not in RESCUABLE or not is_purely_structural or record.ref.size != 1:
            return reason
        if not matches_primary(locator.route, record.pos - 1, alleles):
            return Reason.RefMismatchesReference if locator.rescues else reason
        own = [as_bytes(alleles.own[i]) for i in range(alleles.count)]
        tags = [values_with_role(self.tags, roles) for roles in (0, IS_POSITION, IS_OF_ENDS)]
        rescued = rescue_structural(Variant(as_bytes(record.contig), record.pos, own, *tags), self.find_route)
        locator.could_rescue = not isinstance(rescued, str)
        if not locator.rescues:
            return reason
        if not locator.could_rescue:
            return rescued
        self.take_link(record, rescued, own)
        return None

    cdef bint loses_second_place(self, const Record* record) except -1:
        """Whether a located record joins POS to a place that its own chain cannot give."""
        if not as_bytes(record.alt).startswith(JUNCTION_SYMBOLS):
            return False
        for name in SECOND_PLACE_TAGS:
            pos = whole_number(value_of(self.tags, self.tags.info_tag(name.decode())))
            if pos > 0 and not luft_position(self.locator, pos):
                return True
        return False

    cdef int take_link(self, const Record* record, rescued, list alleles) except -1:
        cdef Link* link = &self.locator.link
        self.locator.enter_block(record.pos)
        self.ref.size = self.carried.size = 0
        self.ref.extend(rescued.alleles[0])
        link.pos, link.ref, link.rescued = rescued.place.pos, contents(self.ref), True
        link.xstrand = REVERSED if rescued.place.is_reversed else SAME_STRAND
        link.carries = rescued.place.is_reversed or rescued.alleles != alleles
        link.carries |= self.locator.alleles.has_breakend
        if link.carries:
            self.carried.extend(rescued.carried(alleles))
            link.carried = contents(self.carried)
        self.values = rescued.values
        return 0
