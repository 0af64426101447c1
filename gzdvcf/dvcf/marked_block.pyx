"""What a block of input becomes, be it lifted or read from a rendition: stored lines, marks and loci."""

from gzdvcf.buffers.utf8 import to_bytes
from gzdvcf.dvcf.fields import baseline
from gzdvcf.dvcf.fields.renames import is_tag_name
from gzdvcf.dvcf.fields.rules import beside, gather, is_aside, name_of
from gzdvcf.dvcf.lift_statistics import LiftStatistics
from gzdvcf.dvcf.rendering.overrides import carried_values

from gzdvcf.buffers.buffer cimport room
from gzdvcf.buffers.lines cimport line_count, line_end, line_start
from gzdvcf.buffers.slices cimport Text, as_bytes, between, contents, same
from gzdvcf.container.row_kinds cimport BLANK, MALFORMED, PRIMARY_ONLY, only_in
from gzdvcf.dvcf.fields.tag_table cimport ACTS_ALWAYS
from gzdvcf.dvcf.ingest.line_patch cimport put_patch
from gzdvcf.dvcf.marks cimport (
    ANY_PLOIDY, CARRIES, CHANGES, HAS_OVERRIDES, RESCUED, XSTRAND_SHIFT, Extra, add_mark, kind_of, mark_at,
)
from gzdvcf.dvcf.rendering.alleles cimport NEW_ALLELE, NEW_REF_SNP, Status
from gzdvcf.dvcf.rendering.cross_renderer cimport events_of
from gzdvcf.dvcf.rendering.link cimport REANCHORED, SAME_STRAND
from gzdvcf.vcf.loci cimport NO_CONTIG, locus_at, locus_count
from gzdvcf.vcf.record cimport trimmed_line

cdef frozenset PHASE_SETS = frozenset(["FORMAT/PS", "FORMAT/PID", "FORMAT/HP", "FORMAT/PSL"])


cdef class MarkedBlock:
    """A row for each line of the input, added in turn. Its locus has no contig where it has no place."""

    def __cinit__(self, settings, Py_ssize_t rows):
        self.settings = settings
        self.marks = Marks()
        room(self.marks.rows, rows * sizeof(Mark))
        self.statistics = LiftStatistics()
        self.tags = TagTable(settings.resolve, settings.spare_names.of if settings.checks_tags else None)
        self.scratch = Buffer()
        self.reason_numbers = {}

    cdef int add_unreadable(self, const char* line, const char* end) except -1:
        add_mark(self.marks, NEW_ALLELE + (MALFORMED if trimmed_line(line, end).size else BLANK))
        return 0

    cdef int add_single(self, System system, str reason) except -1:
        number = self.reason_numbers.get(reason)
        if number is None:
            number = self.reason_numbers[reason] = self.marks.reasons.number(to_bytes(reason))
        add_mark(self.marks, NEW_ALLELE + only_in(system)).name = number
        self.tags.note_single_record()
        return 0

    cdef Mark* add_dual(self, int64_t pos, const Link* link, int32_t contig, Alleles alleles) except NULL:
        """Mark a dual row. All is in Primary terms, and the tags that were read last are the record's."""
        cdef Status status = alleles.status()
        cdef Mark* mark = add_mark(self.marks, status | link.xstrand << XSTRAND_SHIFT)
        mark.name = contig
        mark.shift = link.pos - pos if link.xstrand == SAME_STRAND else link.pos + pos
        cdef int roles = self.tags.info_roles | self.tags.format_roles
        if alleles.changes() or link.overrides.size or roles & ACTS_ALWAYS:
            mark.code |= CHANGES
        self.tags.count_dual_record(events_of(link, alleles))
        cdef bint keeps_alleles = not alleles.is_turned or alleles.order.growth < 0
        cdef bint keeps_ref = keeps_alleles or link.xstrand == REANCHORED or status >= NEW_REF_SNP
        if not (keeps_ref or link.carries or link.rescued or link.any_ploidy or link.overrides.size):
            return mark
        cdef Extra* extra = self.marks.ensure_extra(mark)
        extra.flags = (CARRIES if link.carries else 0) | (RESCUED if link.rescued else 0)
        extra.flags |= ANY_PLOIDY if link.any_ploidy else 0
        if link.overrides.size:
            extra.flags |= HAS_OVERRIDES
            extra.overrides = self.marks.keep(link.overrides)
            self.statistics.carries_values |= bool(carried_values(as_bytes(link.overrides)))
        if keeps_ref:
            extra.ref = self.marks.keep(alleles.other_ref)
        if keeps_alleles:
            self.scratch.size = 0
            alleles.put_spelled(self.scratch)
            extra.carried = self.marks.keep(contents(self.scratch))
        return mark

    cdef int finish(self, Lines lines, Loci loci) except -1:
        """Place the rows in both systems, and sum them up. The stored lines' `loci` become Primary's."""
        self.lines = lines
        self.luft = self.marks.other_loci(lines, loci)
        self.primary = loci
        cdef Py_ssize_t row
        for row in range(locus_count(loci)):
            if kind_of(mark_at(self.marks, row)) > PRIMARY_ONLY:
                locus_at(loci, row).contig = NO_CONTIG
        self.statistics.statuses = self.marks.count_statuses()
        declared = self.settings.resolver.declared
        met = sorted(self.tags.met())
        unsettled = [key for key, _, _ in met if key not in self.settings.rules]
        self.marks.rules = gather(self.settings.resolve, unsettled)
        for key, counts, is_in_single_record in met:
            if counts.records and is_tag_name(name_of(key)):
                self.statistics.tags[key] = counts
            spare = beside(key, self.settings.spare_names.of(key))
            for name in (key, spare) if counts.unconverted else ():
                if name not in declared and is_aside(name):
                    self.statistics.rules[name] = self.settings.resolve(name)
            # A tool that removes a tag and its declaration leaves it in the records that the header holds.
            # And a count that has no total must not gain one when some other tag is declared.
            # Nor may a tag that has no rule here be given the baseline's, when the rendition is read.
            needs_line = is_in_single_record or "AC" in name_of(key).split("_") or baseline.has_rule(key)
            if needs_line and key not in declared and is_tag_name(name_of(key)):
                self.statistics.rules[key] = self.settings.resolve(key)
        self.statistics.rules |= self.marks.rules
        self.statistics.routes = self.marks.contig_pairs(loci)
        if not PHASE_SETS.isdisjoint(self.statistics.tags):
            self.statistics.phased_routes = self.statistics.routes
        return 0

    cdef int add_patches(self, Lines made, Lines given) except -1:
        """Note how each given line differs from the one that its stored line and its mark would make."""
        cdef Text made_line, given_line
        cdef Py_ssize_t row
        for row in range(0 if made is given else line_count(given)):
            made_line = between(line_start(made, row), line_end(made, row))
            given_line = between(line_start(given, row), line_end(given, row))
            if not same(made_line, given_line):
                self.scratch.size = 0
                put_patch(self.scratch, made_line, given_line)
                patch = self.marks.keep(contents(self.scratch))
                self.marks.ensure_extra(mark_at(self.marks, row)).patch = patch
        return 0
