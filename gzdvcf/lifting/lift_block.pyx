"""Lifts a block of a source: each record gets its mark or its reason, and its line is stored as it is."""

from gzdvcf.buffers.utf8 import to_text
from gzdvcf.dvcf.fields.rules import Rule
from gzdvcf.dvcf.statuses import Reason
from gzdvcf.vcf.loci import scan_loci

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from gzdvcf.buffers.bits cimport prefetch
from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.digits cimport whole_number
from gzdvcf.buffers.lines cimport Cut, Lines, line_count, line_cut, line_end, line_start
from gzdvcf.buffers.slices cimport Text, contents, is_missing, same
from gzdvcf.container.row_kinds cimport LUFT, PRIMARY
from gzdvcf.dvcf.fields.tag_table cimport (
    ACTS_ALWAYS, IS_ASIDE, IS_GENOTYPE, IS_LENGTH, IS_POSITION, IS_RESERVED, Tag, TagTable, is_present,
    value_of,
)
from gzdvcf.dvcf.marked_block cimport MarkedBlock
from gzdvcf.dvcf.marks cimport CHANGES, RESPELLED, Mark, add_mark
from gzdvcf.dvcf.rendering.alleles cimport SAME_SNP, Alleles, moves_alleles, passes_through
from gzdvcf.dvcf.rendering.bases cimport is_base
from gzdvcf.dvcf.rendering.cross_renderer cimport CrossRenderer
from gzdvcf.dvcf.rendering.link cimport Link
from gzdvcf.lifting.carried_values cimport put_carried_values
from gzdvcf.lifting.inputs.chain cimport Block
from gzdvcf.lifting.locator cimport Locator
from gzdvcf.lifting.route cimport Route, Sequence, address_of, block_before, forward_place, image_of
from gzdvcf.vcf.loci cimport NO_CONTIG, Loci, Locus, find_end, locus_at, locus_count
from gzdvcf.vcf.record cimport Record, read_record


cdef enum:
    # Reference bases are asked for this many rows before they are needed.
    ROWS_AHEAD = 8


def lift_block(settings, Lines lines not None, find_route):
    """Mark some lines of a source. `find_route` gives a contig's Route, or the reason why it has none."""
    cdef Loci loci = scan_loci(lines, with_ends=False)
    routes = [find_route(to_text(name)) for name in loci.names]
    cdef BlockLifter lifter = BlockLifter(settings, loci, routes)
    cdef Py_ssize_t row
    for row in range(line_count(lines)):
        lifter.read(row, line_start(lines, row), line_end(lines, row), line_cut(lines, row))
    lifter.marked.finish(lines, loci)
    statistics = lifter.marked.statistics
    statistics.fingerprint, statistics.rescuable = lifter.fingerprint, lifter.rescuable
    statistics.split_rows = lifter.split_rows
    return lifter.marked


@cython.final
@cython.internal
cdef class BlockLifter:
    """Lifts the records of one block in turn."""

    cdef MarkedBlock marked
    cdef TagTable tags
    cdef CrossRenderer crosser
    cdef Alleles alleles
    cdef Locator locator
    cdef Buffer carried_values
    cdef Loci loci
    cdef list routes
    cdef Tag* end_tag
    cdef Tag* chr2_tag
    cdef bint end_only_moves
    # The contig of the last record, and the chain of the last that was lifted.
    cdef int32_t contig
    cdef str contig_reason
    cdef const Sequence* target
    cdef int32_t luft_contig
    cdef uint32_t fingerprint
    cdef Py_ssize_t block_ahead
    cdef Py_ssize_t rescuable, split_rows

    def __cinit__(self, settings, Loci loci, list routes):
        self.marked = MarkedBlock(settings, locus_count(loci))
        self.tags = self.marked.tags
        self.crosser = CrossRenderer(self.tags, LUFT, exact=True, decides=True)
        self.carried_values = Buffer()
        self.alleles = self.crosser.alleles
        self.locator = Locator(self.alleles, settings.rescues)
        self.loci, self.routes = loci, routes
        self.end_tag, self.chr2_tag = self.tags.info_tag("END"), self.tags.info_tag("CHR2")
        self.end_only_moves = settings.resolve("INFO/END") == Rule("END")
        self.contig = NO_CONTIG

    cdef inline int read(self, Py_ssize_t row, const char* line, const char* end, const Cut* cut) except -1:
        """Add the mark of one line."""
        cdef Locus* locus = locus_at(self.loci, row)
        cdef Record record
        if not read_record(&record, line, end, cut):
            return self.marked.add_unreadable(line, end)
        self.prefetch_bases(row + ROWS_AHEAD)
        if locus.contig != self.contig:
            self.enter(locus.contig)
        self.tags.read_info(record.info)
        self.tags.read_format(record.samples)
        find_end(self.loci, locus, line, cut, is_present(self.tags, self.end_tag))
        reason = self.contig_reason
        if reason is None and self.lift_quickly(&record):
            return self.count(record.pos, self.locator.link.pos)
        if reason is None:
            reason = self.lift(&record, locus.end)
        if reason is not None:
            self.marked.add_single(PRIMARY, reason)
            return self.count(record.pos, 0)
        self.split_rows += moves_alleles(&self.alleles.order) and self.is_split_row(row)
        return self.count(record.pos, self.locator.link.pos)

    cdef inline int count(self, int64_t pos, int64_t luft_pos) noexcept:
        """Add a record to the lift's fingerprint."""
        self.fingerprint += scrambled(scrambled(pos) + luft_pos) >> 32
        return 0

    cdef int enter(self, int32_t contig) except -1:
        route = self.routes[contig]
        self.contig = contig
        self.contig_reason = None if isinstance(route, Route) else route
        if self.contig_reason is None:
            self.locator.route, self.locator.block = route, NULL
        return 0

    cdef inline bint lift_quickly(self, const Record* record) except -1:
        """Mark a SNP or a reference block that only moves, as most do. False for any other record."""
        if record.ref.size != 1 or not is_base(record.ref.at[0]) or self.locator.luft != self.target:
            return False
        if self.tags.format_roles & ~IS_GENOTYPE:
            return False
        if not (self.is_plain_block(record) if self.tags.info_roles else self.is_plain_snp(record)):
            return False
        cdef Mark* mark = add_mark(self.marked.marks, SAME_SNP | (CHANGES if self.tags.info_roles else 0))
        mark.name, mark.shift = self.luft_contig, self.locator.link.pos - record.pos
        self.tags.count_dual_record(0)
        return True

    cdef inline bint is_plain_snp(self, const Record* record) noexcept:
        if record.alt.size != 1 or not is_base(record.alt.at[0]):
            return False
        return self.locator.keeps_base(record.pos, record.ref.at[0])

    cdef inline bint is_plain_block(self, const Record* record) except -1:
        if not (self.end_only_moves and self.tags.item_count == 1 and passes_through(record.alt)):
            return False
        cdef Text end = value_of(self.tags, self.end_tag)
        if end.size == 0 or end.at[0] == c"0":
            return False
        return self.locator.keeps_bases(record.pos, record.ref.at[0], whole_number(end))

    cdef str lift(self, const Record* record, int64_t reach):
        """Mark the record as dual, or give the reason why not. `reach` is its last base."""
        cdef Locator locator = self.locator
        cdef Link* link = &locator.link
        self.alleles.read(record.ref, record.alt)
        cdef Text second_contig = value_of(self.tags, self.chr2_tag)
        if self.alleles.has_breakend or not (is_missing(second_contig) or same(second_contig, record.contig)):
            return Reason.ComplexRearrangements
        cdef Text end = value_of(self.tags, self.end_tag)
        if is_missing(end):
            reason = locator.locate(record.pos, reach, reach >= record.pos + record.ref.size)
        else:
            reason = locator.locate(record.pos, whole_number(end), True)
        if reason is not None:
            self.rescuable += locator.could_rescue and not locator.rescues
            return reason
        reason = self.alleles.match(link)
        if reason is not None:
            return reason
        if self.tags.info_roles & IS_RESERVED:
            return self.reserved_tag()
        cdef bint is_respelled = False
        if self.alleles.changes() or (self.tags.info_roles | self.tags.format_roles) & ACTS_ALWAYS:
            reason = self.cross(record, link)
            if reason is not None:
                return reason
            is_respelled = self.crosser.conversion.respelled
        link.carries = link.carries or self.alleles.needs_carrying()
        cdef const Sequence* target = &locator.route.targets[locator.block.chain]
        if target != self.target:
            self.target = target
            name = locator.route.target_names[locator.block.chain]
            self.luft_contig = self.marked.marks.contigs.number(name)
        cdef Mark* mark = self.marked.add_dual(record.pos, link, self.luft_contig, self.alleles)
        if is_respelled:
            self.marked.marks.ensure_extra(mark).flags |= RESPELLED
        return None

    cdef str cross(self, const Record* record, Link* link):
        """Cross-render the record, only to learn whether it can be, and what overrides it needs."""
        cdef TagTable tags = self.tags
        if tags.info_roles & (IS_POSITION | IS_LENGTH):
            put_carried_values(self.carried_values, record, tags, self.locator)
            link.overrides = contents(self.carried_values)
        reason = self.crosser.cross(record, link)
        if reason is None and (tags.info_roles | tags.format_roles) & IS_ASIDE:
            return self.leftover_tag()
        return reason

    cdef str leftover_tag(self):
        """The reason, if an undeclared DROP_ tag from another lift would pass for true in Luft."""
        cdef TagTable tags = self.tags
        cdef Py_ssize_t i
        cdef Tag* tag
        for i in range(tags.item_count + tags.key_count):
            tag = tags.items[i].tag if i < tags.item_count else tags.keys[i - tags.item_count]
            if tag.roles & IS_ASIDE and self.crosser.renames(tag):
                if not self.marked.settings.resolver.is_named(tags.key_texts[tag.number]):
                    return tags.reason(tag)
        return None

    cdef str reserved_tag(self):
        """The reason for a record with a tag from another lift, which would be taken for one of ours."""
        cdef Py_ssize_t i = 0
        while not self.tags.items[i].tag.roles & IS_RESERVED:
            i += 1
        return self.tags.reason(self.tags.items[i].tag)

    cdef bint is_split_row(self, Py_ssize_t row) noexcept:
        cdef const Locus* locus = locus_at(self.loci, row)
        return self.alleles.count == 2 and (
            (row > 0 and same_place(locus, locus - 1))
            or (row + 1 < locus_count(self.loci) and same_place(locus, locus + 1))
        )

    cdef inline void prefetch_bases(self, Py_ssize_t row) noexcept:
        """Ask early for a later row's bases in both references, which are seldom in the cache."""
        if row >= locus_count(self.loci) or locus_at(self.loci, row).contig == NO_CONTIG:
            return
        route = self.routes[locus_at(self.loci, row).contig]
        if type(route) is not Route:
            return
        cdef int64_t place = locus_at(self.loci, row).pos - 1
        if 0 <= place < (<Route>route).primary.length:
            prefetch(address_of(&(<Route>route).primary, place))
        self.block_ahead = block_before(<Route>route, place, self.block_ahead)
        if self.block_ahead < 0:
            return
        cdef const Block* block = (<Route>route).blocks + self.block_ahead
        cdef const Sequence* target = (<Route>route).targets + block.chain
        if place < block.end and target.bases != NULL:
            prefetch(address_of(target, forward_place(target, image_of(block, place), 1)))


cdef inline bint same_place(const Locus* one, const Locus* other) noexcept:
    return one.pos == other.pos and one.contig == other.contig


cdef inline uint64_t scrambled(uint64_t value) noexcept:
    value = (value + 1) * 0x9E3779B97F4A7C15ULL
    return value ^ value >> 29
