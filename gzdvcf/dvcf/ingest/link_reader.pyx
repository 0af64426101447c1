"""Takes the DVCF tags out of a rendition's record, in any form that has been published."""

from gzdvcf.buffers.utf8 import to_text
from gzdvcf.dvcf import constants
from gzdvcf.dvcf.rendering.overrides import from_carried_values
from gzdvcf.dvcf.statuses import Reason

from gzdvcf.buffers.buffer cimport append_byte
from gzdvcf.buffers.digits cimport whole_number
from gzdvcf.buffers.slices cimport as_bytes, contents, is_missing, put, same, split
from gzdvcf.dvcf.fields.tag_table cimport IS_RESERVED, Item
from gzdvcf.dvcf.rendering.link cimport REANCHORED, REVERSED, SAME_STRAND, clear_link
from gzdvcf.vcf.record cimport trimmed_info


cdef class LinkReader:
    """Reads the link or the rejection in the records of one coordinate system."""

    def __cinit__(self, TagTable tags not None, settings, system):
        self.tags = tags
        self.rescues = settings.rescues
        self.link_tag = tags.info_tag(constants.TAGS[system].link)
        self.rejection_tag = tags.info_tag(constants.TAGS[system].rejection)
        self.carried_tag = tags.info_tag(constants.TAGS[system].carried)
        self.rescued_tag = tags.info_tag(constants.RESCUED_TAG)
        self.status_tag = tags.info_tag(constants.STATUS_TAG)
        if settings.checks_tags:
            self.values_tag = tags.info_tag(constants.TAGS[system].values)
        if settings.is_foreign:
            self.draft_link_tag = tags.info_tag(constants.TAGS[system].draft_link)
            self.draft_rejection_tag = tags.info_tag(constants.DRAFT_REJECTION)
        self.info = Buffer()
        self.overrides = Buffer()
        self.cell_table = Buffer()
        self.written_contig = Buffer()
        self.contig = Buffer()
        self.written_reason = Buffer()

    cdef str take(self, Record* record):
        """Take the DVCF tags out of a record, and set `link` or give the reason why it has none."""
        cdef TagTable tags = self.tags
        cdef Py_ssize_t i, link_place = -1, rejection_place = -1
        cdef const Tag* tag
        tags.read_info(record.info)
        for i in range(tags.item_count):
            tag = tags.items[i].tag
            if tag == self.link_tag or tag == self.draft_link_tag:
                link_place = i
            elif tag == self.rejection_tag or tag == self.draft_rejection_tag:
                rejection_place = i
        self.tail, self.is_tagged = 0, max(link_place, rejection_place) >= 0
        # A record that was joined from a dual one and a rejected one has both tags. The rejection holds.
        if rejection_place >= 0:
            reason = self.read_reason(tags.items[rejection_place].value)
            self.remove(record, rejection_place, True)
        elif link_place >= 0:
            reason = self.read_link(link_place)
            self.remove(record, link_place, False)
        else:
            reason = Reason.AddedVariant
        return reason

    cdef int remove(self, Record* record, Py_ssize_t place, bint is_rejection) except -1:
        """Take the DVCF tags out of INFO, and count in `tail` the items behind the one at `place`."""
        cdef const Item* item
        cdef Py_ssize_t i
        self.info.size = 0
        for i in range(self.tags.item_count):
            item = &self.tags.items[i]
            if i == place or (i > place and item.tag == self.status_tag):
                continue
            if is_rejection or item.tag not in (self.carried_tag, self.rescued_tag, self.values_tag):
                put(self.info, item.text)
                append_byte(self.info, c";")
                self.tail += i > place
        record.info = trimmed_info(self.info.data, self.info.data + self.info.size)
        return 0

    cdef str read_reason(self, Text value):
        if value.size == 0:
            return "."
        if not same(value, contents(self.written_reason)):
            self.written_reason.size = 0
            put(self.written_reason, value)
            self.reason = to_text(as_bytes(value).replace(b"\r", b"%0D"))
        return self.reason

    cdef str read_link(self, Py_ssize_t place):
        """Set `link` from the item at `place` and its companions, or give the reason why not."""
        cdef TagTable tags = self.tags
        cdef Link* link = &self.link
        cdef const Item* item
        cdef Py_ssize_t i
        clear_link(link)
        for i in range(tags.item_count):
            item = &tags.items[i]
            if item.tag == self.carried_tag and not link.carries and item.value.size:
                link.carries, link.carried = True, item.value
            elif item.tag == self.rescued_tag and not link.rescued and self.rescues:
                link.rescued, self.rescued_count = True, whole_number(item.value)
            elif item.tag == self.values_tag:
                self.overrides.size = 0
                self.overrides.extend(from_carried_values(as_bytes(item.value)))
                link.overrides = contents(self.overrides)
            elif i != place and (item.tag.roles & IS_RESERVED or item.tag == self.draft_link_tag):
                return tags.reason(item.tag)
        item = &tags.items[place]
        cdef bint is_draft = item.tag == self.draft_link_tag
        if split(item.value, c",", self.cell_table) != (5 if is_draft else 4):
            return tags.reason(item.tag)
        cdef const Text* cells = <const Text*>self.cell_table.data
        cdef Text xstrand = cells[2 if is_draft else 3]
        cdef char strand = xstrand.at[0] if xstrand.size == 1 else 0
        link.pos, link.ref = whole_number(cells[1]), cells[4 if is_draft else 2]
        if is_missing(cells[0]) or cells[0].at[0] == c"#" or link.pos < 0 or link.ref.size == 0:
            return tags.reason(item.tag)
        if strand not in b"-01X":
            return tags.reason(item.tag)
        link.xstrand = SAME_STRAND if strand == c"-" else REANCHORED if strand == c"1" else REVERSED
        self.guesses_xstrand = strand == c"X"
        if not same(cells[0], contents(self.written_contig)):
            self.written_contig.size = self.contig.size = 0
            put(self.written_contig, cells[0])
            self.contig.extend(constants.unescape(as_bytes(cells[0])))
        link.contig = contents(self.contig)
        return None
