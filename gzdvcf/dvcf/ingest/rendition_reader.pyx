"""Reads the records of a rendition. Each that still cross-renders is stored in Primary terms."""

from array import array

from gzdvcf.dvcf import constants
from gzdvcf.dvcf.lift_statistics import Places
from gzdvcf.dvcf.rendering.overrides import carried_magnitudes
from gzdvcf.dvcf.rendering.renderer import restore
from gzdvcf.dvcf.statuses import Reason
from gzdvcf.vcf.loci import scan_loci
from gzdvcf.vcf.trailing_spaces import without_trailing_spaces

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcmp

from gzdvcf.buffers.buffer cimport Buffer, append, append_byte
from gzdvcf.buffers.digits cimport is_digit, whole_number
from gzdvcf.buffers.lines cimport (
    CUT_COLUMNS, Cut, Lines, end_line, line_count, line_cut, line_end, line_start,
)
from gzdvcf.buffers.scan cimport scan_tabs
from gzdvcf.buffers.slices cimport (
    Text, as_bytes, between, contents, copy, end_of, is_missing, put, same, split,
)
from gzdvcf.container.row_kinds cimport LUFT, MALFORMED, PRIMARY, System, only_in, other_system
from gzdvcf.dvcf.fields.exact_decimal cimport Decimal, is_zero, read_decimal, set_whole, subtract
from gzdvcf.dvcf.fields.tag_table cimport ACTS_ALWAYS, IS_GENOTYPE, Tag, TagTable, value_of
from gzdvcf.dvcf.ingest.link_reader cimport LinkReader
from gzdvcf.dvcf.marked_block cimport MarkedBlock
from gzdvcf.dvcf.marks cimport Mark, add_mark, mark_at, mark_count, name_at
from gzdvcf.dvcf.rendering.alleles cimport NEW_ALLELE, Alleles
from gzdvcf.dvcf.rendering.cross_renderer cimport CrossRenderer
from gzdvcf.dvcf.rendering.link cimport REANCHORED, REVERSED, SAME_STRAND, Link
from gzdvcf.vcf.record cimport Record, close_record, open_record, read_record, trimmed_line


def read_rendition(settings, Lines lines not None, bint held=False, samples=None, Lines given=None):
    """Mark some lines of a rendition, and give them as they are to be stored.

    `held` lines come from the header, with their prefix and with a column for each of `samples`. If tags
    were put back into the lines, `given` has them as the input had them.
    """
    given = lines if given is None else given
    if settings.checks_tags and not held:
        lines = without_trailing_spaces(lines)
    cdef RenditionReader reader = RenditionReader(settings, line_count(lines), held, samples)
    cdef Py_ssize_t row
    for row in range(line_count(lines)):
        if held:
            reader.read_held(line_start(lines, row), line_end(lines, row))
        else:
            reader.read(line_start(lines, row), line_end(lines, row), line_cut(lines, row))
        end_line(reader.stored)
    reader.marked.finish(reader.stored, scan_loci(reader.stored))
    reader.marked.add_patches(restore(settings, reader.stored, reader.marked.marks), given)
    statistics = reader.marked.statistics
    statistics.untagged = reader.untagged
    statistics.places = Places(reader.places, reader.first_place, reader.last_place)
    return reader.marked


cdef enum:
    # The rows of a split record stay within so many of each other, though a tool may move them.
    RECENT_PLACES = 8


@cython.final
@cython.internal
cdef class RenditionReader:
    """Takes the DVCF tags out of each line in turn, and marks it as dual only if they still hold."""

    cdef MarkedBlock marked
    cdef TagTable tags
    cdef Lines stored
    cdef System system
    # By system.
    cdef list link_readers
    cdef CrossRenderer forth, back
    cdef Tag* end_tag
    cdef Tag* af_tag
    cdef Tag* ac_tag
    cdef Tag* an_tag
    cdef int32_t last_contig
    cdef bint was_joined, was_trimmed, was_respelled
    # For header-held lines: their number of samples, and each of the file's samples' place among them.
    cdef Py_ssize_t held_count
    cdef const int32_t[::1] columns
    cdef bint moves_columns
    cdef bint doubts_columns
    cdef Buffer cell_table
    cdef Buffer samples
    cdef Py_ssize_t untagged, places
    cdef int64_t first_place, last_place
    cdef int64_t recent_places[RECENT_PLACES]

    def __cinit__(self, settings, Py_ssize_t rows, bint held, samples):
        self.marked = MarkedBlock(settings, rows)
        self.marked.marks.were_held = held
        self.tags = self.marked.tags
        self.stored = Lines()
        self.system = settings.given
        self.link_readers = [LinkReader(self.tags, settings, system) for system in (PRIMARY, LUFT)]
        # Toward Luft it must set aside just what a lift would, whichever rendition is given.
        checks = settings.checks_tags
        exact, ends_in_luft = checks and self.system == PRIMARY, checks and self.system == LUFT
        self.forth = CrossRenderer(self.tags, other_system(self.system), exact, decides=checks)
        self.back = CrossRenderer(self.tags, self.system, ends_in_luft, decides=ends_in_luft)
        self.end_tag, self.af_tag = self.tags.info_tag("END"), self.tags.info_tag("AF")
        self.ac_tag, self.an_tag = self.tags.info_tag("AC"), self.tags.info_tag("AN")
        self.last_contig = -1
        self.was_joined, self.was_trimmed = settings.edits.joined, settings.edits.trimmed
        self.was_respelled = settings.edits.respelled_unguarded
        self.cell_table = Buffer()
        self.samples = Buffer()
        if held:
            match = settings.held_columns(samples)
            self.held_count, self.moves_columns = match.held_count, match.columns is not None
            self.columns = array("i", match.columns or [-1] * len(settings.header.samples))
            self.doubts_columns = samples is None and settings.is_foreign

    cdef int read(self, const char* line, const char* end, const Cut* cut) except -1:
        """Mark and store a data line."""
        cdef Record record
        if not read_record(&record, line, end, cut):
            put(self.stored.text, between(line, end))
            return self.marked.add_unreadable(line, end)
        cdef LinkReader reader = self.link_readers[self.system]
        reason = self.take_tags(reader, &record)
        self.untagged += not reader.is_tagged
        if reason is None:
            self.count_place(reader.link.pos)
            reason = self.keep_dual(&record, reader)
        if reason is not None:
            self.marked.add_single(self.system, reason)
            self.store(&record)
        return self.keep_tail(reader)

    cdef void count_place(self, int64_t pos) noexcept:
        cdef Py_ssize_t i
        self.first_place, self.last_place = self.first_place if self.places else pos, pos
        for i in range(min(self.places, <Py_ssize_t>RECENT_PLACES)):
            if self.recent_places[i] == pos:
                return
        self.recent_places[self.places % RECENT_PLACES] = pos
        self.places += 1

    cdef int read_held(self, const char* line, const char* end) except -1:
        """Mark and store a header-held line, which is never dual."""
        cdef bytes prefix
        cdef int kind = MALFORMED
        for prefix in constants.HELD_PREFIXES:
            if end - line > len(prefix) and memcmp(line, <const char*>prefix, len(prefix)) == 0:
                kind = constants.HELD_KINDS[prefix]
                line += len(prefix)
                break
        cdef Record record
        cdef Cut cut
        scan_tabs(line, end - 1 - line, cut.ends, CUT_COLUMNS)
        if kind == MALFORMED or not read_record(&record, line, end, &cut):
            self.store_malformed(trimmed_line(line, end))
            add_mark(self.marked.marks, NEW_ALLELE + MALFORMED)
            return 0
        cdef System system = LUFT if kind == only_in(LUFT) else PRIMARY
        cdef LinkReader reader = self.link_readers[system]
        record.samples = self.fit_samples(record.samples)
        reason = self.take_tags(reader, &record) or Reason.AddedVariant
        self.marked.add_single(system, reason)
        self.store(&record)
        return self.keep_tail(reader)

    cdef str take_tags(self, LinkReader reader, Record* record):
        reason = reader.take(record)
        self.tags.read_info(record.info)
        self.tags.read_format(record.samples)
        return reason

    cdef int keep_tail(self, LinkReader reader) except -1:
        cdef Mark* mark = mark_at(self.marked.marks, mark_count(self.marked.marks) - 1)
        if reader.tail:
            self.marked.marks.ensure_extra(mark).tail = reader.tail
        return 0

    cdef str keep_dual(self, const Record* record, LinkReader reader):
        """Cross the record there and back. What is stored is the Primary one of the two results."""
        cdef Link* link = &reader.link
        cdef Link back
        reason = self.match(record, reader) or self.doubt(record, reader) or self.forth.cross(record, link)
        if reason is not None:
            return reason
        reason = self.back.cross_back(self.forth, record, link, &back)
        if reason is not None:
            return reason
        if self.system == LUFT:
            self.marked.add_dual(link.pos, &back, self.contig_number(back.contig), self.back.alleles)
            self.store(&self.forth.other)
        else:
            if self.forth.events or (self.tags.info_roles | self.tags.format_roles) & ACTS_ALWAYS:
                # Tags are counted under their Primary names.
                self.tags.read_info(record.info)
                self.tags.read_format(record.samples)
                if link.overrides.size:
                    self.forth.read_overrides(link.overrides)
            self.marked.add_dual(record.pos, link, self.contig_number(link.contig), self.forth.alleles)
            self.store(&self.back.other)
        return None

    cdef str match(self, const Record* record, LinkReader reader):
        """Work out the record's other alleles, and its XSTRAND if that was written as X."""
        cdef Alleles alleles = self.forth.alleles
        alleles.read(record.ref, record.alt)
        if reader.link.rescued and reader.rescued_count != alleles.count:
            return Reason.AllelesChanged
        if reader.guesses_xstrand and alleles.is_readable and alleles.reverse_xstrand() == REANCHORED:
            reader.link.xstrand = REANCHORED
            if alleles.match(&reader.link) is None:
                return None
            reader.link.xstrand = REVERSED
        return alleles.match(&reader.link)

    cdef str doubt(self, const Record* record, LinkReader reader):
        """The reason, if an edit has left the record with tags that no longer show it right."""
        cdef Alleles alleles = self.forth.alleles
        if is_missing(record.contig):
            return self.tags.reason(reader.link_tag)
        if reader.link.carries and not alleles.carried_agree():
            return Reason.AllelesChanged
        if not (reader.link.carries or reader.link.rescued) and self.may_hide_an_edit(record):
            return Reason.AllelesChanged
        if alleles.replaces_ref:
            if not self.all_carry_alt():
                return Reason.UnsupportedRefAlt
            if self.calls_ref(record):
                return self.tags.reason(self.tags.keys[0])
        cdef Text end = value_of(self.tags, self.end_tag)
        if reader.link.xstrand != SAME_STRAND and not is_missing(end):
            if whole_number(end) != record.pos + record.ref.size - 1:
                if not (reader.link.rescued and carried_magnitudes(as_bytes(reader.link.overrides), b"END")):
                    return Reason.INFO_END
        return None

    cdef bint may_hide_an_edit(self, const Record* record) noexcept:
        cdef Alleles alleles = self.forth.alleles
        return (
            (self.was_joined and alleles.count > 2 and not alleles.one_length)
            or (self.was_trimmed and alleles.count == 1 and record.ref.size == 1)
            or (self.was_respelled and (record.ref.size > 1 or not alleles.one_length))
        )

    cdef bint all_carry_alt(self) noexcept:
        """Whether INFO says that no sample has REF."""
        cdef Decimal total, part
        set_whole(&total, 1)
        if read_decimal(&part, value_of(self.tags, self.af_tag)):
            subtract(&total, &part)
            if is_zero(&total):
                return True
        cdef Text count = value_of(self.tags, self.ac_tag)
        return whole_number(count) >= 0 and same(count, value_of(self.tags, self.an_tag))

    cdef bint calls_ref(self, const Record* record) noexcept:
        if self.tags.key_count == 0 or not self.tags.keys[0].roles & IS_GENOTYPE:
            return False
        cdef const char* at = end_of(self.tags.format)
        cdef bint in_genotype = False
        while at < end_of(record.samples):
            in_genotype = at[0] == c"\t" or (in_genotype and at[0] != c":")
            if in_genotype and at[0] == c"0" and not is_digit((at - 1)[0]):
                return True
            at += 1
        return False

    cdef int32_t contig_number(self, Text name) except -1:
        if self.last_contig < 0 or not same(name, name_at(self.marked.marks.contigs, self.last_contig)):
            self.last_contig = self.marked.marks.contigs.number(as_bytes(name))
        return self.last_contig

    cdef int store(self, const Record* record) except -1:
        close_record(self.stored.text, record, copy(open_record(self.stored.text, record, 0), record.info))
        return 0

    cdef int store_malformed(self, Text line) except -1:
        """Store a malformed held line. If it has all its columns, it loses those of removed samples too."""
        cdef const char* samples
        if self.moves_columns and split(line, c"\t", self.cell_table) == 9 + max(self.held_count, 1):
            samples = (<Text*>self.cell_table.data)[8].at - 1
            put(self.stored.text, between(line.at, samples))
            line = self.fit_samples(between(samples, end_of(line)))
        put(self.stored.text, line)
        return append_byte(self.stored.text, c"\n")

    cdef Text fit_samples(self, Text samples) except *:
        """FORMAT and the samples of a held line, with the columns that the file has now."""
        cdef Py_ssize_t i, count = split(samples, c"\t", self.cell_table) - 2
        if not self.moves_columns:
            if not self.doubts_columns or max(count, 0) == self.held_count:
                return samples
            self.marked.statistics.blanked += 1
        cdef const Text* cells = <const Text*>self.cell_table.data
        self.samples.size = 0
        if self.columns.shape[0] and count < 0:
            append(self.samples, b"\tGT", 3)
        elif self.columns.shape[0]:
            put(self.samples, between(samples.at, end_of(cells[1])))
        for i in range(self.columns.shape[0]):
            append_byte(self.samples, c"\t")
            if 0 <= self.columns[i] < count:
                put(self.samples, cells[2 + self.columns[i]])
            else:
                append_byte(self.samples, c".")
        return contents(self.samples)
