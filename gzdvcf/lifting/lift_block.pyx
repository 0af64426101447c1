"""Lifts a block of a source: each record gets its mark or its reason, and its line is stored as it stands."""

from gzdvcf.buffers.utf8 import to_text
from gzdvcf.dvcf.edges import Edge, Edges
from gzdvcf.dvcf.fields.rules import Rule
from gzdvcf.dvcf.statuses import Reason
from gzdvcf.vcf.loci import scan_loci
from gzdvcf.vcf.trailing_spaces import without_trailing_spaces

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from gzdvcf.buffers.bits cimport prefetch
from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.digits cimport whole_number
from gzdvcf.buffers.lines cimport Cut, Lines, line_count, line_cut, line_end, line_start
from gzdvcf.buffers.slices cimport Text, as_bytes, contents, is_missing
from gzdvcf.container.row_kinds cimport LUFT, PRIMARY
from gzdvcf.dvcf.fields.tag_table cimport (
    ACTS_ALWAYS, IS_ASIDE, IS_GENOTYPE, IS_LENGTH, IS_OF_ENDS, IS_POSITION, IS_RESERVED, Tag, TagTable,
    is_present, value_of,
)
from gzdvcf.dvcf.marked_block cimport MarkedBlock
from gzdvcf.dvcf.marks cimport CHANGES, RESPELLED, Mark, add_mark
from gzdvcf.dvcf.rendering.alleles cimport SAME_SNP, Alleles, moves_alleles, passes_through
from gzdvcf.dvcf.rendering.bases cimport is_base
from gzdvcf.dvcf.rendering.cross_renderer cimport CrossRenderer
from gzdvcf.dvcf.rendering.link cimport Link
from gzdvcf.lifting.carried_values cimport put_carried_values, put_entries
from gzdvcf.lifting.inputs.chain cimport Block
from gzdvcf.lifting.locator cimport Locator
from gzdvcf.lifting.neighbours cimport Claim, Neighbours
from gzdvcf.lifting.rearrangements cimport Rearrangements
from gzdvcf.lifting.route cimport (
    Route, Sequence, address_of, base_at, block_before, forward_place, image_of, is_shadowed,
)
from gzdvcf.lifting.site cimport Site
from gzdvcf.vcf.loci cimport NO_CONTIG, Loci, Locus, find_end, locus_at, locus_count
from gzdvcf.vcf.record cimport Record, read_record


cdef enum:
    # Reference bases are asked for in batches of rows, so that the processor finds their pages side by side.
    ROWS_AHEAD = 16

cdef frozenset DIFFERENCES = frozenset([
    Reason.RefNewAlleleSNP, Reason.RefNewAlleleIndel, Reason.RefNewAlleleSV, Reason.RefBlockDiffers,
    Reason.NeedsPrimReference,
])


def lift_block(settings, Lines lines not None, find_route, Lines context=None, prepared=None):
    """Mark some lines of a source. `find_route` gives a contig's Route, or the reason why it has none.

    `context` has the rows of other blocks that lie near these. `prepared` is what the lines came from, if
    they were joined or filled.
    """
    cdef Lines given = lines
    lines = without_trailing_spaces(given)
    cdef Loci loci = scan_loci(lines, with_ends=False)
    cdef BlockLifter lifter = BlockLifter(settings, lines, loci, find_route, context, prepared)
    cdef Py_ssize_t row
    for row in range(line_count(lines)):
        lifter.read(row, line_start(lines, row), line_end(lines, row), line_cut(lines, row))
    lifter.marked.edges = lifter.edges()
    lifter.marked.finish(lines, loci)
    lifter.marked.add_patches(lines, given)
    statistics = lifter.marked.statistics
    statistics.fingerprint, statistics.rescuable = lifter.fingerprint, lifter.rescuable
    return lifter.marked


# Rows that follow each other in order on one contig.
cdef struct Run:
    int32_t contig
    int64_t first_start
    int64_t last_start
    int64_t end
    # How far the claims go on either side, or -1.
    int64_t claims_start
    int64_t claims_end


@cython.final
@cython.internal
cdef class BlockLifter:
    """Lifts the records of one block in turn."""

    cdef MarkedBlock marked
    cdef TagTable tags
    cdef CrossRenderer crosser
    cdef Alleles alleles
    cdef Locator locator
    cdef Neighbours neighbours
    cdef Rearrangements rearrangements
    cdef Buffer carried_values
    cdef Loci loci
    cdef list routes
    cdef Tag* end_tag
    cdef bint end_only_moves
    # A Site for each row, if they were prepared, and the places between which all rows are at hand.
    cdef Buffer sites
    cdef dict territories
    # The contig of the last record, and the chain of the last that was lifted.
    cdef int32_t contig
    cdef str contig_reason
    cdef const Sequence* target
    cdef int32_t luft_contig
    cdef uint32_t fingerprint
    cdef Py_ssize_t block_ahead
    cdef Py_ssize_t rescuable
    cdef Run first_run, run

    def __cinit__(self, settings, Lines lines, Loci loci, find_route, Lines context, prepared):
        self.marked = MarkedBlock(settings, locus_count(loci))
        self.tags = self.marked.tags
        self.crosser = CrossRenderer(self.tags, LUFT, exact=True, decides=True)
        self.carried_values = Buffer()
        self.alleles = self.crosser.alleles
        self.locator = Locator(self.alleles, settings.rescues, prepared is not None and prepared.is_filled)
        self.neighbours = Neighbours(lines, loci, context, self.tags, self.alleles)
        self.rearrangements = Rearrangements(self.locator, self.tags, find_route)
        self.loci, self.routes = loci, [find_route(to_text(name)) for name in loci.names]
        self.sites, self.territories = (prepared.sites, prepared.territories) if prepared else (None, {})
        self.end_tag = self.tags.info_tag("END")
        self.end_only_moves = settings.resolve("INFO/END") == Rule("END")
        self.contig = self.first_run.contig = self.run.contig = NO_CONTIG

    cdef inline int read(self, Py_ssize_t row, const char* line, const char* end, const Cut* cut) except -1:
        """Add the mark of one line."""
        cdef Locus* locus = locus_at(self.loci, row)
        cdef Record record
        cdef Py_ssize_t later
        if not read_record(&record, line, end, cut):
            return self.marked.add_unreadable(line, end)
        if row % ROWS_AHEAD == 0:
            for later in range(row + ROWS_AHEAD, row + 2 * ROWS_AHEAD):
                self.prefetch_bases(later)
        if locus.contig != self.contig:
            self.enter(locus.contig)
        self.tags.read_info(record.info)
        self.tags.read_format(record.samples)
        find_end(self.loci, locus, line, cut, is_present(self.tags, self.end_tag))
        cdef const Site* site = NULL
        if self.sites is not None and (<const Site*>self.sites.data)[row].first_block != NULL:
            site = <const Site*>self.sites.data + row
        cdef int64_t start = record.pos - 1
        reason = self.contig_reason
        if reason is None:
            self.extend_run(start, record.ref.size)
            if site == NULL and is_shadowed(self.locator.route, start, start + record.ref.size, False, False):
                reason = Reason.LuftPlaceTaken
            elif site != NULL or not self.lift_quickly(&record):
                reason = self.lift(row, &record, locus.end, site)
        if reason is not None:
            self.marked.add_single(PRIMARY, reason)
        self.fingerprint += scrambled(scrambled(record.pos) + (0 if reason else self.locator.link.pos)) >> 32
        return 0

    cdef inline void extend_run(self, int64_t start, int64_t size) noexcept:
        if self.run.contig != self.contig or start < self.run.last_start:
            if self.first_run.contig == NO_CONTIG:
                self.first_run = self.run
            self.run = Run(self.contig, start, start, start, -1, -1)
        self.run.last_start, self.run.end = start, max(self.run.end, start + size)

    cdef object edges(self):
        if self.run.contig == NO_CONTIG:
            return None
        cdef Run first = self.run if self.first_run.contig == NO_CONTIG else self.first_run
        return Edges(
            Edge(self.loci.names[first.contig], first.first_start, first.first_start, first.claims_start),
            Edge(self.loci.names[self.run.contig], self.run.last_start, self.run.end, self.run.claims_end),
        )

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

    cdef str lift(self, Py_ssize_t row, const Record* record, int64_t reach, const Site* site):
        """Mark the record as dual, or give the reason why not. `reach` is its last base."""
        cdef Locator locator = self.locator
        cdef Link* link = &locator.link
        self.alleles.read(record.ref, record.alt)
        reason = self.locate(record, reach, site)
        if reason is None:
            reason = self.alleles.match(link)
            makes_a_claim = reason is None and (moves_alleles(&self.alleles.order) or locator.is_respelled)
            if makes_a_claim and site == NULL:
                reason = self.check_neighbours(row, record)
        elif locator.could_rescue and not locator.rescues:
            if self.alleles.has_alt_bases and reason != Reason.NewAnchorNotInChrom:
                reason = self.check_neighbours(row, record) or reason
            self.rescuable += reason != Reason.SplitSite
        if reason is not None:
            self.note_cause(record, reason, reach)
            return reason
        if self.tags.info_roles & IS_RESERVED:
            return self.reserved_tag()
        cdef bint carries = link.carries or self.alleles.needs_carrying()
        if carries and (self.alleles.has_symbol or self.alleles.has_breakend):
            # Carried alleles are printed in INFO, where a semicolon would end them.
            if b";" in as_bytes(record.alt) + as_bytes(link.carried):
                return Reason.UnsupportedRefAlt
        cdef bint is_respelled = False
        cdef int roles = self.tags.info_roles | self.tags.format_roles
        if self.alleles.changes() or link.rescued or roles & ACTS_ALWAYS:
            reason = self.cross(record, link)
            if reason is not None:
                return reason
            is_respelled = self.crosser.conversion.respelled
        link.carries = carries
        cdef const Sequence* target = &locator.route.targets[locator.block.chain]
        if target != self.target:
            self.target = target
            name = locator.route.target_names[locator.block.chain]
            self.luft_contig = self.marked.marks.contigs.number(name)
        cdef Mark* mark = self.marked.add_dual(record.pos, link, self.luft_contig, self.alleles)
        if is_respelled:
            self.marked.marks.ensure_extra(mark).flags |= RESPELLED
        return None

    cdef str locate(self, const Record* record, int64_t reach, const Site* site):
        """Set the locator's link, or give the reason why there is none."""
        cdef Locator locator = self.locator
        cdef Text end = value_of(self.tags, self.end_tag)
        if self.rearrangements.leaves_its_contig(record):
            locator.could_rescue = False
            reason = Reason.ComplexRearrangements
        elif is_missing(end):
            reason = locator.locate(record.pos, reach, reach >= record.pos + record.ref.size, site)
        else:
            reason = locator.locate(record.pos, whole_number(end), True, site)
        return self.rearrangements.reconsider(record, reason)

    cdef int note_cause(self, const Record* record, str reason, int64_t reach) except -1:
        """Note what in the references lies behind a rejection, for the summary to name."""
        cdef Route route = self.locator.route
        cdef int64_t start = record.pos - 1, end = start + record.ref.size
        cdef const Block* block = self.locator.block
        statistics = self.marked.statistics
        if reason == Reason.ChromNotInLuftReference:
            statistics.absent_contigs.add(route.absent_contig(record.pos))
        elif reason == Reason.RefMismatchesReference:
            statistics.masked_in_primary += has_n(&route.primary, start, end)
        elif reason in DIFFERENCES and block != NULL and block.start <= start < block.end:
            # An indel is told by the base after it too.
            end = reach if reason == Reason.RefBlockDiffers else end + (not self.alleles.one_length)
            end = min(end, block.end)
            start, end = image_of(block, start), image_of(block, end)
            statistics.masked_in_luft += has_n(self.locator.luft, start, end)
        return 0

    cdef str check_neighbours(self, Py_ssize_t row, const Record* record):
        """The reason, if the record's new alleles would be false because of a row beside it."""
        cdef Claim claim = self.locator.claim()
        if is_shadowed(self.locator.route, claim.start, claim.end, claim.is_respelled, claim.is_respelled):
            return Reason.LuftPlaceTaken
        if self.territories:
            territory = self.territories[self.loci.names[self.contig]]
            if claim.start < territory.start or claim.end > territory.end:
                return Reason.SplitSite
        if self.neighbours.misstate(row, record, &claim):
            return Reason.SplitSite
        # Only a claim that stands so far can be undone by the rows of another block.
        cdef int64_t start = max(claim.repeats_start, 0)
        self.run.claims_start = start if self.run.claims_start < 0 else min(self.run.claims_start, start)
        self.run.claims_end = max(self.run.claims_end, claim.repeats_end)
        return None

    cdef str cross(self, const Record* record, Link* link):
        """Cross-render the record, only to learn whether it can be, and what overrides it needs."""
        cdef TagTable tags = self.tags
        self.carried_values.size = 0
        if tags.info_roles & (IS_POSITION | IS_LENGTH | IS_OF_ENDS) or self.locator.is_turned_block:
            put_carried_values(self.carried_values, record, tags, self.locator)
        put_entries(self.carried_values, tags, self.rearrangements.values)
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


cdef bint has_n(const Sequence* sequence, int64_t start, int64_t end) noexcept:
    cdef int64_t place
    for place in range(max(start, 0), 0 if sequence.bases == NULL else min(end, sequence.length)):
        if base_at(sequence, place) == c"N":
            return True
    return False


cdef inline uint64_t scrambled(uint64_t value) noexcept:
    value = (value + 1) * 0x9E3779B97F4A7C15ULL
    return value ^ value >> 29
