"""Where each line lies: its contig, its POS and its last base."""

from libc.string cimport memcmp

from gzdvcf.buffers.bits cimport new_bytes, zeroed_ints
from gzdvcf.buffers.digits cimport MAX_DIGITS, whole_number
from gzdvcf.buffers.lines cimport Lines, line_count, line_cut, line_start
from gzdvcf.buffers.scan cimport cell_end_or_key, find_stop, item_end, next_cell
from gzdvcf.buffers.slices cimport Text, as_bytes, between, end_of, find, no_text, same
from gzdvcf.vcf.numeral cimport is_sign, past_digits
from gzdvcf.vcf.record cimport ALT, CHROM, INFO, REF, column_of, record_pos

END_TAGS = (b"END", b"SVLEN")
"""The INFO tags that can decide where a record ends."""


cdef class Loci:
    """A locus for each of some lines. As an item, it is the contig, the POS and the end, or None."""

    def __cinit__(self, list names, Py_ssize_t rows):
        self.names = names
        self.table = new_bytes(rows * sizeof(Locus))

    def __len__(self):
        return locus_count(self)

    def __getitem__(self, Py_ssize_t row):
        if not 0 <= row < locus_count(self):
            raise IndexError(row)
        cdef Locus* locus = locus_at(self, row)
        return None if locus.contig == NO_CONTIG else (self.names[locus.contig], locus.pos, locus.end)

    def __iter__(self):
        return map(self.__getitem__, range(locus_count(self)))

    def take(self, const int32_t[::1] rows):
        cdef Loci taken = Loci(self.names, rows.shape[0])
        taken.ends_need_samples = self.ends_need_samples
        cdef Py_ssize_t i
        for i in range(rows.shape[0]):
            if not 0 <= rows[i] < locus_count(self):
                raise IndexError(rows[i])
            locus_at(taken, i)[0] = locus_at(self, rows[i])[0]
        return taken

    def count_by_contig(self):
        """How many records lie on each contig that has any."""
        cdef Buffer tally = zeroed_ints(2 * len(self.names))
        cdef int64_t* counts = <int64_t*>tally.data
        cdef Py_ssize_t i
        for i in range(locus_count(self)):
            if locus_at(self, i).contig != NO_CONTIG:
                counts[locus_at(self, i).contig] += 1
        return {self.names[i]: counts[i] for i in range(len(self.names)) if counts[i]}


def scan_loci(Lines lines, *, bint with_ends=True):
    """The locus of each line. Without ends, nothing past POS is read, and a record ends where it starts."""
    cdef Loci loci = Loci([], line_count(lines))
    cdef dict numbers = {}
    cdef Text name, known_name = no_text()
    cdef int32_t known_contig = NO_CONTIG
    cdef const char* line
    cdef const Cut* cut
    cdef Locus* locus
    cdef Py_ssize_t row
    for row in range(line_count(lines)):
        line, cut, locus = line_start(lines, row), line_cut(lines, row), locus_at(loci, row)
        locus.pos = locus.end = record_pos(line, cut)
        if locus.pos < 0:
            locus.contig, locus.pos, locus.end = NO_CONTIG, 0, 0
            continue
        name = column_of(line, cut, CHROM)
        if not same(name, known_name):
            known_name, known_contig = name, numbers.setdefault(as_bytes(name), len(numbers))
        locus.contig = known_contig
        if with_ends:
            find_end(loci, locus, line, cut, True)
    loci.names.extend(numbers)
    return loci


cdef inline int64_t magnitude(const char* at) noexcept:
    """The value of the digits that a text starts with, after any sign."""
    at += is_sign(at[0])
    return max(whole_number(between(at, past_digits(at, at + MAX_DIGITS))), 0)


cdef void find_end(Loci loci, Locus* locus, const char* line, const Cut* cut, bint may_have_end) noexcept:
    """Set a record's end as htslib has it: the furthest that REF, END, SVLEN or FORMAT/LEN reaches."""
    cdef Text alt = column_of(line, cut, ALT)
    cdef const char* info = column_of(line, cut, INFO).at
    cdef const char* value = value_start(info, b"END", 3) if may_have_end else NULL
    locus.end = locus.pos + max(column_of(line, cut, REF).size - 1, 0)
    if value != NULL and value[0] != c"-":
        locus.end = max(locus.end, magnitude(value))
    if find(alt.at, end_of(alt), c"<") < end_of(alt):
        reach_by_symbols(loci, locus, alt.at, info)


cdef inline const char* value_start(const char* info, const char* key, int length) noexcept:
    """Where the key's value starts in an INFO, or NULL."""
    cdef const char* at = info
    while True:
        at = cell_end_or_key(at, key[0], length)
        if at[0] != key[0]:
            return NULL
        if (at == info or (at - 1)[0] == c";") and memcmp(at, key, length) == 0:
            return at + length + 1
        at += 1


cdef void reach_by_symbols(Loci loci, Locus* locus, const char* alt, const char* info) noexcept:
    """Extend a record's end by the SVLEN of its symbolic alleles, or by FORMAT/LEN in a gVCF."""
    cdef bint is_gvcf = False
    cdef const char* svlen = NULL
    cdef const char* allele = alt
    cdef bint sought_svlen = False
    cdef Py_ssize_t number = 0
    cdef Py_ssize_t svlen_number = 0
    while True:
        if covers_reference(allele):
            if not sought_svlen:
                svlen, sought_svlen = value_start(info, b"SVLEN", 5), True
            svlen = skip_info_values(svlen, number - svlen_number)
            svlen_number = number
            if svlen != NULL:
                locus.end = max(locus.end, locus.pos + magnitude(svlen))
        elif memcmp(allele, b"<*>", 3) == 0 or memcmp(allele, b"<NON_REF>", 9) == 0:
            is_gvcf = True
        allele = item_end(allele, c",") + 1
        if (allele - 1)[0] != c",":
            break
        number += 1
    cdef int64_t end = locus.pos + longest_sample_length(next_cell(info)) - 1 if is_gvcf else 0
    if end > locus.end:
        locus.end = end
        loci.ends_need_samples = True


cdef inline bint covers_reference(const char* allele) noexcept:
    """Whether the allele is a symbol whose SVLEN counts bases of the reference."""
    if not (
        memcmp(allele, b"<DEL", 4) == 0
        or memcmp(allele, b"<DUP", 4) == 0
        or memcmp(allele, b"<CNV", 4) == 0
        or memcmp(allele, b"<INV", 4) == 0
    ):
        return False
    return allele[4] == c">" or allele[4] == c":"


cdef const char* skip_info_values(const char* at, Py_ssize_t count) noexcept:
    """Where the value starts that is `count` further on in a tag's list, or NULL."""
    while at != NULL and count:
        if at[0] == c";" or at[0] == c"\t" or at[0] == c"\n":
            return NULL
        count -= at[0] == c","
        at += 1
    return at


cdef int64_t longest_sample_length(const char* keys) noexcept:
    """The greatest FORMAT/LEN, or 0."""
    cdef Py_ssize_t place = 0
    cdef Py_ssize_t skipped
    cdef const char* at = keys
    # Few other keys have the letter, and a vector finds it at once.
    if find_stop(keys, c"E", c"\t")[0] != c"E":
        return 0
    cdef const char* end = item_end(at, c":")
    while end - at != 3 or memcmp(at, b"LEN", 3):
        if end[0] != c":":
            return 0
        at = end + 1
        end = item_end(at, c":")
        place += 1
    cdef int64_t longest = 0
    at = next_cell(at)
    while at[0] != c"\n":
        skipped = 0
        while skipped < place and item_end(at, c":")[0] == c":":
            at = item_end(at, c":") + 1
            skipped += 1
        if skipped == place and at[0] != c"-":
            longest = max(longest, magnitude(at))
        at = next_cell(at)
    return longest
