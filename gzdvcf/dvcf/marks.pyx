"""Marks: for each stored line, what it takes to render either rendition and to restore the input."""

from collections import Counter

from gzdvcf import limits
from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.codecs.packed_text import pack_text, unpack_text
from gzdvcf.container.frames import Feature
from gzdvcf.dvcf import statuses
from gzdvcf.dvcf.fields.rules import features_of, rules_from_text, rules_to_text
from gzdvcf.dvcf.rendering.overrides import carried_magnitudes, is_overrides

from libc.stdint cimport UINT32_MAX, uint32_t, uint64_t
from libc.string cimport memset

from gzdvcf.buffers.bits cimport ints, new_bytes, new_ints, zeroed_ints
from gzdvcf.buffers.buffer cimport append, append_byte, room
from gzdvcf.buffers.lines cimport Lines, line_count
from gzdvcf.buffers.slices cimport as_bytes, hold, put
from gzdvcf.codecs.varint cimport Reader, write_chunk, write_number
from gzdvcf.container.row_kinds cimport BLANK, LUFT, System
from gzdvcf.dvcf.rendering.alleles cimport SAME_STRUCTURAL
from gzdvcf.dvcf.rendering.link cimport REANCHORED
from gzdvcf.vcf.loci cimport NO_CONTIG, Loci, Locus, locus_at, locus_count
from gzdvcf.vcf.record cimport Record, record_at

cdef enum:
    # The best level is too slow for longer streams than this.
    BULKY_BYTES = 1 << 20
    # Up to this length it takes no time, and zstd's framing would outweigh what zstd saves.
    SHORT_BYTES = 256
    MOST_BYTES_PER_ROW = 30

cdef const char* UNEVEN = "marks and lines differ in number"
cdef bytes CODES_WITHOUT_EXTRA = bytes(range(HAS_EXTRA))


cdef class Names:
    """Names, numbered in the order in which they come."""

    def __cinit__(self):
        self.names = []
        self.numbers = {}
        self.owner = []
        self.table = Buffer()

    cdef int32_t number(self, bytes name) except -1:
        cdef Text text
        number = self.numbers.get(name)
        if number is None:
            number = self.numbers[name] = len(self.names)
            self.names.append(name)
            text = hold(self.owner, name)
            append(self.table, &text, sizeof(text))
        return number


cdef class Marks:
    """The marks of some rows, with the names, rules and texts that they refer to."""

    def __cinit__(self):
        self.rows = Buffer()
        self.extras = Buffer()
        self.texts = Buffer()
        self.contigs = Names()
        self.reasons = Names()
        self.rules = {}

    cdef Extra* ensure_extra(self, Mark* mark) except NULL:
        if not mark.code & HAS_EXTRA:
            memset(room(self.extras, sizeof(Extra)), 0, sizeof(Extra))
            mark.code |= HAS_EXTRA
            mark.extra = self.extras.size // sizeof(Extra)
            self.extras.size += sizeof(Extra)
        return extra_of(self, mark)

    cdef Slice keep(self, Text text) except *:
        cdef Slice kept = Slice(self.texts.size, text.size)
        put(self.texts, text)
        return kept

    def __len__(self):
        return mark_count(self)

    def take(self, const int32_t[::1] rows):
        cdef Marks taken = Marks()
        taken.extras, taken.texts, taken.rules = self.extras, self.texts, self.rules
        taken.contigs, taken.reasons, taken.were_held = self.contigs, self.reasons, self.were_held
        room(taken.rows, rows.shape[0] * sizeof(Mark))
        taken.rows.size = rows.shape[0] * sizeof(Mark)
        cdef Py_ssize_t i
        for i in range(rows.shape[0]):
            if not 0 <= rows[i] < mark_count(self):
                raise IndexError(rows[i])
            mark_at(taken, i)[0] = mark_at(self, rows[i])[0]
        return taken

    def features(self):
        """The feature bits that a reader needs for these marks."""
        cdef const Mark* mark
        cdef const Extra* extra
        cdef Py_ssize_t row
        cdef bint has_overrides = False, has_rearrangements = False
        for row in range(mark_count(self) if self.extras.size else 0):
            mark = mark_at(self, row)
            extra = extra_of(self, mark)
            if extra != NULL:
                has_overrides |= extra.flags >= HAS_OVERRIDES
                has_rearrangements |= extra.flags & RESCUED != 0 and mark.code & KIND_BITS == SAME_STRUCTURAL
        features = Feature.OVERRIDES * has_overrides | Feature.REARRANGEMENTS * has_rearrangements
        return features_of(self.rules) | features

    def has_patches(self):
        cdef Py_ssize_t row
        for row in range(mark_count(self) if self.extras.size else 0):
            if mark_at(self, row).code & HAS_EXTRA and extra_of(self, mark_at(self, row)).patch.size:
                return True
        return False

    def contig_pairs(self, Loci loci not None):
        """Each Primary contig of the dual rows, with each Luft contig that they go to."""
        cdef set pairs = set()
        cdef int32_t luft = NO_CONTIG, primary = NO_CONTIG
        cdef const Mark* mark
        cdef Py_ssize_t row
        for row in range(mark_count(self)):
            mark = mark_at(self, row)
            if is_dual(mark) and (mark.name != luft or locus_at(loci, row).contig != primary):
                luft, primary = mark.name, locus_at(loci, row).contig
                pairs.add((to_text(loci.names[primary]), to_text(self.contigs.names[luft])))
        return pairs

    def kinds(self):
        """The kind of each row."""
        cdef bytearray kinds = bytearray(mark_count(self))
        cdef char* out = kinds
        cdef Py_ssize_t row
        for row in range(mark_count(self)):
            out[row] = kind_of(mark_at(self, row))
        return bytes(kinds)

    def gains_allele(self):
        """For each row, 1 if it has more alleles in Luft."""
        cdef bytearray flags = bytearray(mark_count(self))
        cdef char* out = flags
        cdef Py_ssize_t row
        for row in range(mark_count(self)):
            out[row] = mark_at(self, row).code & KIND_BITS == NEW_ALLELE
        return flags

    def rewritten(self, System system):
        """For each row, 1 if the rendition may change more than its CHROM, POS and DVCF tags."""
        cdef bytearray rewritten = bytearray(mark_count(self))
        cdef char* out = rewritten
        cdef const Mark* mark
        cdef Py_ssize_t row
        cdef int flags
        for row in range(mark_count(self)):
            mark = mark_at(self, row)
            flags = extra_of(self, mark).flags if mark.code & HAS_EXTRA else 0
            out[row] = (mark.code & CHANGES | flags if system == LUFT else flags & RESPELLED) != 0
        return rewritten

    def outcomes(self):
        """The statuses and then the reasons; each row's number in them; and whether it changes strand.

        A line that is no record has the last number, whose name is empty.
        """
        names = outcome_names(self)
        cdef Buffer numbers = new_ints(mark_count(self)), reversals = new_bytes(mark_count(self))
        cdef int32_t no_record = len(names) - 1
        cdef Py_ssize_t row
        for row in range(mark_count(self)):
            ints(numbers)[row] = outcome_of(mark_at(self, row), no_record)
            reversals.data[row] = xstrand_of(mark_at(self, row)) != SAME_STRAND
        return names, memoryview(numbers).cast("i"), reversals

    def count_statuses(self):
        names = outcome_names(self)
        cdef Buffer counts = zeroed_ints(len(names))
        cdef Py_ssize_t i, no_record = len(names) - 1
        for i in range(mark_count(self)):
            ints(counts)[outcome_of(mark_at(self, i), no_record)] += 1
        found = Counter()
        for i in range(no_record):
            found[names[i]] += ints(counts)[i]
        return +found

    def other_loci(self, Lines lines not None, Loci loci not None):
        """Where the rows lie in Luft, given the stored lines' site columns and their loci."""
        require(line_count(lines) == locus_count(loci) == mark_count(self), UNEVEN)
        numbers = dict(self.contigs.numbers)
        cdef Loci luft = Loci([], mark_count(self))
        cdef const Mark* mark
        cdef const Locus* own
        cdef Locus* other
        cdef Py_ssize_t row
        for row in range(mark_count(self)):
            mark, own, other = mark_at(self, row), locus_at(loci, row), locus_at(luft, row)
            other.contig, other.pos, other.end = NO_CONTIG, 0, 0
            if not is_dual(mark) and kind_of(mark) != LUFT_ONLY:
                continue
            if own.contig == NO_CONTIG:
                require(False, "a marked line is no record")
            if is_dual(mark):
                other.contig, other.pos = mark.name, luft_pos(mark, own.pos)
                other.end = other.pos + own.end - own.pos
                if mark.code & HAS_EXTRA or mark.code & KIND_BITS == SWITCH_INDEL:
                    other.end = max(other.pos, other.end + ref_growth(self, mark, lines, row))
                    follow_carried_end(other, own, self, extra_of(self, mark))
            else:
                other[0] = own[0]
                other.contig = numbers.setdefault(loci.names[own.contig], len(numbers))
        luft.names.extend(numbers)
        return luft

    def pack(self, level):
        return pack_marks(self, level)

    @staticmethod
    def unpack(bytes packed not None, Py_ssize_t rows):
        return unpack_marks(packed, rows)


cdef list outcome_names(Marks marks):
    return [*statuses.DUAL_STATUSES, *map(to_text, marks.reasons.names), ""]


cdef inline int32_t outcome_of(const Mark* mark, int32_t no_record) noexcept:
    if is_dual(mark):
        return mark.code & KIND_BITS
    return NEW_ALLELE + 1 + mark.name if is_single(mark) else no_record


cdef int64_t ref_growth(Marks marks, const Mark* mark, Lines lines, Py_ssize_t row) except? -1:
    """By how much REF is longer in Luft."""
    cdef Record record
    if not record_at(&record, lines, row):
        return require(False, "a marked line is no record")
    cdef const Extra* extra = extra_of(marks, mark)
    if extra != NULL and extra.ref.size:
        return extra.ref.size - record.ref.size
    return record.alt.size - record.ref.size if is_switch(mark) else 0


cdef int follow_carried_end(Locus* other, const Locus* own, Marks marks, const Extra* extra) except -1:
    """Correct the Luft end of a rescued record whose END or SVLEN does not simply move with it."""
    if extra == NULL or not (extra.flags & RESCUED and extra.overrides.size):
        return 0
    overrides = as_bytes(text_of(marks, extra.overrides))
    if ends := carried_magnitudes(overrides, b"END"):
        other.end = ends[1] + (max(own.end - ends[0], 0) if ends[0] >= own.pos else 0)
    elif own.end > own.pos and (lengths := carried_magnitudes(overrides, b"SVLEN")):
        other.end += lengths[1] - lengths[0]
    other.end = max(other.pos, other.end)
    return 0


cdef bytes pack_marks(Marks marks, level):
    """Pack a part's marks into the bytes that SPEC.md describes.

    Contigs and reasons are numbered anew, so that those which no row uses are left out.
    """
    cdef Buffer codes = Buffer(mark_count(marks)), numbers = Buffer(), extras = Buffer(), texts = Buffer()
    cdef Names contigs = Names(), reasons = Names()
    cdef const Mark* mark
    cdef const Extra* extra
    cdef Py_ssize_t row, run = 0
    cdef int64_t shift = 0
    cdef uint64_t change
    for row in range(mark_count(marks)):
        mark = mark_at(marks, row)
        append_byte(codes, mark.code)
        if is_single(mark):
            write_number(numbers, reasons.number(marks.reasons.names[mark.name]))
        elif is_dual(mark):
            if run == 0:
                run = run_length(marks, row)
                change = <uint64_t>(mark.shift - shift) << 1 ^ <uint64_t>((mark.shift - shift) >> 63)
                shift = mark.shift
                write_number(numbers, run - 1)
                write_number(numbers, contigs.number(marks.contigs.names[mark.name]))
                write_number(numbers, change >> 32)
                write_number(numbers, <uint32_t>change)
            run -= 1
        extra = extra_of(marks, mark)
        if extra != NULL:
            write_number(extras, extra.flags)
            write_number(extras, extra.tail)
            pack_slice(text_of(marks, extra.ref), extras, texts)
            pack_slice(text_of(marks, extra.carried), extras, texts)
            pack_slice(text_of(marks, extra.patch), extras, texts)
            if extra.flags & HAS_OVERRIDES:
                pack_slice(text_of(marks, extra.overrides), extras, texts)
    cdef Buffer packed = Buffer()
    append_byte(packed, marks.were_held)
    words = b"\t".join(contigs.names) + b"\n" + b"\t".join(reasons.names) + b"\n"
    streams = [words + to_bytes(rules_to_text(marks.rules)), codes, numbers]
    for stream in streams + [extras, texts] if extras.size else streams:
        write_chunk(packed, pack_text(stream, level_for(len(stream), level)))
    return bytes(packed)


cdef str level_for(Py_ssize_t size, str level):
    if size <= SHORT_BYTES:
        return "best"
    if level == "best":
        return "default" if size > BULKY_BYTES else level
    # In codes that are nearly all alike, a search for longer matches takes long and saves little.
    return "fast"


cdef Py_ssize_t run_length(Marks marks, Py_ssize_t first) noexcept:
    """How many dual rows from this one on share its Luft contig and its shift."""
    cdef const Mark* model = mark_at(marks, first)
    cdef const Mark* mark
    cdef Py_ssize_t row, length = 0
    for row in range(first, mark_count(marks)):
        mark = mark_at(marks, row)
        if is_dual(mark):
            if mark.name != model.name or mark.shift != model.shift:
                break
            length += 1
    return length


cdef inline int pack_slice(Text text, Buffer extras, Buffer texts) except -1:
    write_number(extras, text.size)
    return put(texts, text)


cdef Marks unpack_marks(bytes packed, Py_ssize_t rows):
    """Undo `pack_marks`, refusing anything that a renderer could not follow safely."""
    cdef Marks marks = Marks()
    cdef Reader streams = Reader(packed)
    marks.were_held = streams.number(1)
    words = unpack_text(streams.chunk()).split(b"\n", 2)
    require(len(words) == 3, "the marks lack their names")
    cdef Py_ssize_t contig_count = read_names(marks.contigs, words[0])
    cdef Py_ssize_t reason_count = read_names(marks.reasons, words[1])
    marks.rules = rules_from_text(to_text(words[2]))
    cdef bytes code_bytes = unpack_text(streams.chunk(), rows)
    require(len(code_bytes) == rows, UNEVEN)
    cdef const uint8_t* codes = code_bytes
    cdef Reader numbers = Reader(unpack_text(streams.chunk(), MOST_BYTES_PER_ROW * rows))
    cdef Reader extras = Reader(b"")
    if code_bytes.translate(None, CODES_WITHOUT_EXTRA):
        extras = Reader(unpack_text(streams.chunk(), MOST_BYTES_PER_ROW * rows))
        marks.texts.extend(unpack_text(streams.chunk()))
    room(marks.rows, rows * sizeof(Mark))
    cdef Mark* mark
    cdef Extra* extra
    cdef Py_ssize_t row, contig = 0, run = 0
    cdef int64_t shift = 0, used = 0
    cdef uint64_t change
    for row in range(rows):
        mark = add_mark(marks, codes[row] & ~HAS_EXTRA)
        if is_dual(mark):
            if run == 0:
                run = numbers.number(rows) + 1
                contig = numbers.number(contig_count)
                change = <uint64_t>numbers.number(UINT32_MAX) << 32
                change |= numbers.number(UINT32_MAX)
                shift += <int64_t>(change >> 1 ^ -(change & 1))
                require(contig < contig_count, "a mark names no contig")
            run -= 1
            mark.name, mark.shift = contig, shift
            if mark.code & ~KIND_BITS or mark.code > SAME_STRUCTURAL:
                require(mark.code & CHANGES and xstrand_of(mark) <= REANCHORED, "a mark has an unknown code")
        else:
            require(mark.code <= NEW_ALLELE + BLANK, "a mark has an unknown code")
            if is_single(mark):
                mark.name = numbers.number(reason_count)
                require(mark.name < reason_count, "a mark names no reason")
        if codes[row] & HAS_EXTRA:
            extra = marks.ensure_extra(mark)
            extra.flags = extras.number(ALL_FLAGS)
            extra.tail = extras.number(UINT32_MAX)
            extra.ref = unpack_slice(extras, &used, marks.texts.size)
            extra.carried = unpack_slice(extras, &used, marks.texts.size)
            extra.patch = unpack_slice(extras, &used, marks.texts.size)
            if extra.flags & HAS_OVERRIDES:
                extra.overrides = unpack_slice(extras, &used, marks.texts.size)
                require(is_overrides(as_bytes(text_of(marks, extra.overrides))), "unreadable overrides")
    left_over = run or <size_t>used < marks.texts.size or streams.rest() or numbers.rest() or extras.rest()
    require(not left_over, "the marks hold more than their rows need")
    return marks


cdef Py_ssize_t read_names(Names names, bytes joined) except -1:
    cdef Py_ssize_t count = joined.count(b"\t") + 1 if joined else 0
    require(count <= limits.MAX_CONTIGS, "the marks have too many names")
    for name in joined.split(b"\t") if joined else ():
        require(len(name) > 0, "a name in the marks is empty")
        names.number(name)
    require(len(names.names) == count, "a name stands twice in the marks")
    return count


cdef inline Slice unpack_slice(Reader extras, int64_t* used, int64_t available) except *:
    cdef Slice part = Slice(used[0], extras.number(available - used[0]))
    used[0] += part.size
    return part
