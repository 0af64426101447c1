"""The calls of a record that a fill adds: Primary's allele, with the ploidy of the calls nearby."""

from gzdvcf.lifting.preparing.portion import CallsSoFar

cimport cython
from libc.stdint cimport uint8_t
from libc.string cimport memcpy, memset

from gzdvcf.buffers.buffer cimport room
from gzdvcf.buffers.slices cimport Text, as_bytes
from gzdvcf.vcf.calls cimport NO_CALL, Calls, has_calls, next_allele, next_sample, open_calls
from gzdvcf.vcf.loci cimport NO_CONTIG, Locus, locus_at
from gzdvcf.vcf.record cimport record_at

cdef enum:
    PLOIDY_BITS = 63
    IS_PHASED = 64
    IS_DELETED = 128

cdef tuple DELETIONS = (b"<DEL", b"<CN0")


@cython.final
cdef class ReferenceCalls:
    """Follows the rows of one contig. A sample that has had no call there, as on chrY, is given none."""

    def __cinit__(self, Py_ssize_t samples, before):
        self.samples, self.scratch = samples, bytearray(samples)
        self.ploidies = bytearray(before.ploidies or samples)
        self.last_start = before.last_start
        self.deletions = [(end, Lines(line)) for end, line in before.deletions]

    def so_far(self):
        deletions = tuple((end, lines[0]) for end, lines in self.deletions)
        return CallsSoFar(bytes(self.ploidies), self.last_start, deletions)

    cpdef int pass_rows(self, Lines lines, Loci loci, Py_ssize_t first, Py_ssize_t stop) except -1:
        """Take note of the next rows. Calls are read backwards, until each sample has had one."""
        cdef uint8_t* newest = self.scratch
        cdef uint8_t* ploidies = self.ploidies
        cdef Py_ssize_t i, row, waiting = self.samples
        cdef const Locus* locus
        cdef Record record
        memset(newest, 0, self.samples)
        for row in range(stop - 1, first - 1, -1):
            locus = locus_at(loci, row)
            if locus.contig == NO_CONTIG:
                continue
            self.last_start = max(self.last_start, locus.pos - 1)
            if (waiting or locus.end > locus.pos) and record_at(&record, lines, row):
                waiting -= read_ploidies(newest, self.samples, record.samples, False) if waiting else 0
                if record.alt.at[0] == c"<" and any([name in as_bytes(record.alt) for name in DELETIONS]):
                    self.deletions.append((locus.end, Lines(lines[row])))
        for i in range(self.samples):
            ploidies[i] = newest[i] or ploidies[i]
        if self.deletions:
            self.deletions = [deletion for deletion in self.deletions if deletion[0] > self.last_start]
        return 0

    cdef int64_t put(self, Buffer out, int64_t start, int64_t end, const Record* following) except -1:
        """Write a tab and a GT for each sample, and give the number of alleles called.

        All rows that start before `end` have been passed, and `following` is the next, or NULL.
        """
        cdef uint8_t* ploidies = self.scratch
        cdef Record deletion
        memcpy(ploidies, <uint8_t*>self.ploidies, self.samples)
        if following != NULL:
            is_nearer = following.pos - end < start - self.last_start
            read_ploidies(ploidies, self.samples, following.samples, is_nearer)
        for deletion_end, lines in self.deletions:
            if record_at(&deletion, lines, 0) and deletion.pos < end and start < deletion_end:
                mark_carriers(ploidies, self.samples, &deletion)
        cdef int64_t called = 0
        cdef Py_ssize_t i, j, ploidy
        cdef bint is_called
        cdef char* at
        for i in range(self.samples):
            ploidy = max(ploidies[i] & PLOIDY_BITS, 1)
            is_called = 0 < ploidies[i] < IS_DELETED
            at = room(out, 2 * ploidy)
            for j in range(ploidy):
                at[2 * j] = c"\t" if j == 0 else c"|" if ploidies[i] & IS_PHASED else c"/"
                at[2 * j + 1] = c"0" if is_called else c"."
            out.size += 2 * ploidy
            called += ploidy * is_called
        return called


cdef Py_ssize_t read_ploidies(uint8_t* ploidies, Py_ssize_t count, Text samples, bint overwrites) noexcept:
    """Note the ploidy of each sample that has a call, and give how many were noted."""
    cdef Calls calls = open_calls(samples)
    cdef Py_ssize_t i, allele, ploidy, noted = 0
    cdef bint is_called
    for i in range(count if has_calls(samples) else 0):
        if not next_sample(&calls):
            break
        ploidy, is_called = 0, False
        while (overwrites or not ploidies[i]) and next_allele(&calls, &allele):
            ploidy += 1
            is_called |= allele != NO_CALL
        if is_called and ploidy <= PLOIDY_BITS:
            ploidies[i] = ploidy | (IS_PHASED if calls.is_phased else 0)
            noted += 1
    return noted


cdef int mark_carriers(uint8_t* ploidies, Py_ssize_t count, const Record* record) except -1:
    """Mark the samples that have one of a record's deletions."""
    cdef Calls calls = open_calls(record.samples)
    cdef Py_ssize_t i, allele
    cdef list deletes = [False] + [alt.startswith(DELETIONS) for alt in as_bytes(record.alt).split(b",")]
    for i in range(count if has_calls(record.samples) else 0):
        if not next_sample(&calls):
            break
        while next_allele(&calls, &allele):
            if 0 < allele < len(deletes) and deletes[allele]:
                ploidies[i] |= IS_DELETED
    return 0
