"""Where each line lies: its contig, its POS and its last base."""

from libc.string cimport memcmp

from gzdvcf.buffers.buffer cimport room
from gzdvcf.buffers.lines cimport Lines, line_count, line_start
from gzdvcf.buffers.scan cimport cell_end, cell_end_or_key, item_end, next_cell

cpdef enum:
    # The sum of two such numbers still fits the index.
    MAX_DIGITS = 18


cdef class Loci:
    def __cinit__(self, list names, Py_ssize_t rows):
        self.names = names
        self.table = Buffer()
        room(self.table, rows * sizeof(Locus))
        self.table.size = rows * sizeof(Locus)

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
        cdef Buffer tally = Buffer()
        tally.extend(bytes(len(self.names) * sizeof(int64_t)))
        cdef int64_t* counts = <int64_t*>tally.data
        cdef Py_ssize_t i
        for i in range(locus_count(self)):
            if locus_at(self, i).contig != NO_CONTIG:
                counts[locus_at(self, i).contig] += 1
        return {self.names[i]: counts[i] for i in range(len(self.names)) if counts[i]}


def scan_loci(Lines lines, *, bint with_ends=True):
    """A record has a contig that does not start with `#`, a POS in digits, and an INFO column.

    Without ends, nothing past POS is looked at, and each record ends where it starts.
    """
    cdef Loci loci = Loci([], line_count(lines))
    cdef dict numbers = {}
    cdef const char* known_name = NULL
    cdef Py_ssize_t row, name_length, known_length = 0
    cdef int32_t known_contig = NO_CONTIG
    cdef const char* line
    cdef const char* at
    cdef Locus* locus
    for row in range(line_count(lines)):
        locus = locus_at(loci, row)
        locus.contig, locus.pos, locus.end = NO_CONTIG, 0, 0
        line = line_start(lines, row)
        at = cell_end(line)
        name_length = at - line
        if name_length == 0 or at[0] != c"\t" or line[0] == c"#":
            continue
        at = read_digits(at + 1, &locus.pos)
        if at[0] != c"\t" or (at - 1)[0] == c"\t":
            continue
        locus.end = locus.pos
        if with_ends and not find_end(loci, locus, at + 1):
            continue
        if name_length != known_length or memcmp(line, known_name, name_length):
            name = line[:name_length]
            known_name, known_length = line, name_length
            known_contig = numbers.setdefault(name, len(numbers))
        locus.contig = known_contig
    loci.names.extend(numbers)
    return loci


cdef inline const char* read_digits(const char* at, int64_t* number) noexcept:
    cdef const char* limit = at + MAX_DIGITS
    cdef int64_t value = 0
    while c"0" <= at[0] <= c"9" and at < limit:
        value = value * 10 + (at[0] - c"0")
        at += 1
    number[0] = value
    return at


cdef inline int64_t magnitude(const char* at) noexcept:
    cdef int64_t number
    read_digits(at + (at[0] == c"-" or at[0] == c"+"), &number)
    return number


cdef inline bint find_end(Loci loci, Locus* locus, const char* identifier) noexcept:
    """As htslib has it, the furthest that REF, END, SVLEN or FORMAT/LEN reaches. False without INFO."""
    cdef const char* ref = next_cell(identifier)
    cdef const char* alt = next_cell(ref)
    cdef const char* qual = next_cell(alt)
    cdef const char* info = cell_end(next_cell(qual))
    if info[0] != c"\t":
        return False
    info += 1
    locus.end = locus.pos + max(alt - ref - 2, 0)
    cdef const char* value = info_value(info, b"END", 3)
    if value != NULL and value[0] != c"-":
        locus.end = max(locus.end, magnitude(value))
    cdef const char* at = alt
    while at < qual and at[0] != c"<":
        at += 1
    if at < qual:
        reach_by_symbols(loci, locus, alt, info)
    return True


cdef inline const char* info_value(const char* info, const char* key, int length) noexcept:
    cdef const char* at = info
    while True:
        at = cell_end_or_key(at, key[0], length)
        if at[0] != key[0]:
            return NULL
        if (at == info or (at - 1)[0] == c";") and memcmp(at, key, length) == 0:
            return at + length + 1
        at += 1


cdef void reach_by_symbols(Loci loci, Locus* locus, const char* alt, const char* info) noexcept:
    cdef bint is_gvcf = False
    cdef const char* svlen = NULL
    cdef const char* allele = alt
    cdef bint sought_svlen = False
    cdef Py_ssize_t number = 0
    cdef Py_ssize_t svlen_number = 0
    while True:
        if covers_reference(allele):
            if not sought_svlen:
                svlen, sought_svlen = info_value(info, b"SVLEN", 5), True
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
    if not (
        memcmp(allele, b"<DEL", 4) == 0
        or memcmp(allele, b"<DUP", 4) == 0
        or memcmp(allele, b"<CNV", 4) == 0
        or memcmp(allele, b"<INV", 4) == 0
    ):
        return False
    return allele[4] == c">" or allele[4] == c":"


cdef const char* skip_info_values(const char* at, Py_ssize_t count) noexcept:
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
