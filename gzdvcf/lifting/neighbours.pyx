"""Tells whether a row that is lifted by itself would say something false, because of a row beside it.

In a row, 0 only means "none of these ALTs". When REF changes, that 0 becomes an ALT with the old REF's bases,
which is false for a sample that has another row's allele there.
"""

from gzdvcf.vcf.loci import scan_loci

cimport cython
from libc.stdlib cimport qsort

from gzdvcf.buffers.buffer cimport room
from gzdvcf.buffers.lines cimport Cut, line_count, line_cut, line_start
from gzdvcf.buffers.slices cimport Text
from gzdvcf.container.row_kinds cimport LUFT
from gzdvcf.dvcf.fields.rendalgs cimport NEEDS_WHOLE_SITE, ON_NEW_ALLELES, ON_REFALT
from gzdvcf.dvcf.fields.tag_table cimport Tag, step_of
from gzdvcf.dvcf.rendering.alleles cimport is_star, passes_through
from gzdvcf.dvcf.rendering.bases cimport is_bases, same_bases
from gzdvcf.vcf.calls cimport NO_CALL, Calls, has_calls, next_allele, next_sample, open_calls
from gzdvcf.vcf.loci cimport NO_CONTIG, locus_at
from gzdvcf.vcf.record cimport ALT, REF, column_of, info_value, record_at

cdef enum:
    # A row with more neighbours is kept back unread, which bounds the work.
    MOST_NEIGHBOURS = 256


@cython.final
cdef class Neighbours:
    """The rows of a block by their places, with any `context`: rows of other blocks that lie near them."""

    def __cinit__(self, Lines lines not None, Loci loci not None, Lines context, TagTable tags, Alleles own):
        self.lines, self.loci, self.context, self.tags = lines, loci, context, tags
        self.own, self.other = own, Alleles()
        self.flags = Buffer()

    cdef bint misstate(self, Py_ssize_t row, const Record* record, const Claim* claim) except -1:
        """Whether they make the claim false. The record's alleles and tags must have been read."""
        if self.table is None:
            self.index()
        cdef const Neighbour* table = <const Neighbour*>self.table.data
        cdef int32_t contig = locus_at(self.loci, row).contig
        cdef Py_ssize_t place = self.first_from(contig, claim.repeats_end) - 1, found = 0, other_row
        cdef Record other
        cdef Lines lines
        while place >= 0 and table[place].contig == contig and table[place].reach > claim.repeats_start:
            if table[place].row != row and table[place].end > claim.repeats_start:
                found += 1
                if found > MOST_NEIGHBOURS:
                    return True
                lines, other_row = self.lines, table[place].row
                if other_row >= line_count(lines):
                    lines, other_row = self.context, other_row - line_count(lines)
                if record_at(&other, lines, other_row) and self.clashes(record, claim, &other):
                    return True
            place -= 1
        return False

    cdef int index(self) except -1:
        self.table = Buffer()
        self.add_rows(self.lines, self.loci, 0)
        if self.context is not None:
            self.add_rows(self.context, scan_loci(self.context, with_ends=False), line_count(self.lines))
        cdef Neighbour* table = <Neighbour*>self.table.data
        cdef Py_ssize_t i
        for i in range(1, self.count):
            if compare_places(&table[i - 1], &table[i]) > 0:
                qsort(table, self.count, sizeof(Neighbour), compare_places)
                break
        for i in range(1, self.count):
            if table[i].contig == table[i - 1].contig:
                table[i].reach = max(table[i].end, table[i - 1].reach)
        return 0

    cdef int add_rows(self, Lines lines, Loci loci, Py_ssize_t first_row) except -1:
        """Add the rows that may have an ALT, and that lie on a contig of the block."""
        numbers = {name: number for number, name in enumerate(self.loci.names)}
        cdef list contigs = [numbers.get(name, NO_CONTIG) for name in loci.names]
        cdef Neighbour* added = <Neighbour*>room(self.table, line_count(lines) * sizeof(Neighbour))
        cdef int32_t known = NO_CONTIG, contig = NO_CONTIG
        cdef const Cut* cut
        cdef Text alt
        cdef Py_ssize_t row
        for row in range(line_count(lines)):
            if locus_at(loci, row).contig != known:
                known = locus_at(loci, row).contig
                contig = NO_CONTIG if known == NO_CONTIG else contigs[known]
            if contig == NO_CONTIG:
                continue
            cut = line_cut(lines, row)
            alt = column_of(line_start(lines, row), cut, ALT)
            if is_star(alt) or not passes_through(alt):
                added.start, added.contig, added.row = locus_at(loci, row).pos - 1, contig, first_row + row
                added.end = added.reach = added.start + column_of(line_start(lines, row), cut, REF).size
                added += 1
                self.count += 1
        self.table.size = self.count * sizeof(Neighbour)
        return 0

    cdef Py_ssize_t first_from(self, int32_t contig, int64_t start) noexcept:
        """The first neighbour at that place or after it. The search widens from the last that was found."""
        cdef const Neighbour* table = <const Neighbour*>self.table.data
        cdef Neighbour key = Neighbour(start, 0, 0, contig, 0)
        cdef Py_ssize_t low = -1, high, step = 1, middle
        if 0 < self.near <= self.count and compare_places(&table[self.near - 1], &key) < 0:
            low = self.near - 1
        while low + step < self.count and compare_places(&table[low + step], &key) < 0:
            low += step
            step *= 2
        high = min(low + step, self.count)
        while high - low > 1:
            middle = (low + high) // 2
            if compare_places(&table[middle], &key) < 0:
                low = middle
            else:
                high = middle
        self.near = high
        return high

    cdef bint clashes(self, const Record* record, const Claim* claim, const Record* other) except -1:
        self.other.read(other.ref, other.alt)
        cdef bint overlaps = claim.start < other.pos - 1 + other.ref.size and other.pos <= claim.end
        if self.other.one_length and not overlaps:
            return False
        if not self.flag_other_alleles(record, other):
            return False
        if not (has_calls(record.samples) and has_calls(other.samples)):
            return self.shares_clash(other) or has_shares_by_sample(self.tags)
        # A new REF takes in every difference in its span, so two rows would both undo the same one.
        if claim.is_respelled or self.calls_clash(record, other):
            return True
        return other.pos == record.pos and self.shares_clash(other)

    cdef bint flag_other_alleles(self, const Record* record, const Record* other) except -1:
        """Flag the neighbour's ALTs that change bases, and that the record lacks. False if there are none."""
        cdef char* flags = room(self.flags, self.other.count)
        cdef bint has_same_ref = record.pos == other.pos and same_bases(record.ref, other.ref)
        cdef bint has_any = False
        cdef Py_ssize_t i, j
        for i in range(self.other.count):
            flags[i] = is_bases(self.other.own[i]) and not same_bases(self.other.own[i], other.ref)
            flags[i] |= record.pos == other.pos and is_star(self.other.own[i])
            for j in range(self.own.count if has_same_ref else 0):
                flags[i] &= not same_bases(self.other.own[i], self.own.own[j])
            has_any |= flags[i]
        return has_any

    cdef bint calls_clash(self, const Record* record, const Record* other) noexcept:
        """Whether a sample with a 0 has more of the flagged alleles than its * and its dots stand for."""
        cdef Calls own = open_calls(record.samples), theirs = open_calls(other.samples)
        cdef Py_ssize_t allele, surplus
        cdef bint has_ref
        while next_sample(&own) and next_sample(&theirs):
            surplus, has_ref = 0, False
            while next_allele(&theirs, &allele):
                surplus += 0 < allele < self.other.count and self.flags.data[allele]
            while surplus and next_allele(&own, &allele):
                has_ref |= allele == 0
                surplus -= allele == NO_CALL or (allele < self.own.count and is_star(self.own.own[allele]))
            if surplus and has_ref:
                return True
        return False

    cdef bint shares_clash(self, const Record* other) except -1:
        """Whether the record has a count or a frequency of which the neighbour takes a part."""
        cdef Py_ssize_t i
        cdef Text name
        for i in range(self.tags.item_count):
            name = self.tags.items[i].tag.name
            if is_share(self.tags, self.tags.items[i].tag):
                if is_above_zero(info_value(other.info, name.at, name.size)):
                    return True
        return False


cdef int compare_places(const void* one, const void* other) noexcept nogil:
    cdef const Neighbour* first = <const Neighbour*>one
    cdef const Neighbour* second = <const Neighbour*>other
    if first.contig != second.contig:
        return -1 if first.contig < second.contig else 1
    return (first.start > second.start) - (first.start < second.start)


cdef inline bint is_share(TagTable tags, Tag* tag) except -1:
    return step_of(tags, tag, ON_REFALT | ON_NEW_ALLELES, LUFT).needs & NEEDS_WHOLE_SITE != 0


cdef bint has_shares_by_sample(TagTable tags) except -1:
    cdef Py_ssize_t i
    for i in range(tags.key_count):
        if is_share(tags, tags.keys[i]):
            return True
    return False


cdef bint is_above_zero(Text numbers) noexcept:
    """Whether a list has a number with any other digit than 0 before its exponent."""
    cdef bint in_exponent = False
    cdef Py_ssize_t i
    for i in range(numbers.size):
        in_exponent = numbers.at[i] in b"eE" or (in_exponent and numbers.at[i] != c",")
        if c"1" <= numbers.at[i] <= c"9" and not in_exponent:
            return True
    return False
