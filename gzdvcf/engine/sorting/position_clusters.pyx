"""Groups a block's records into clusters that lie far apart in a rendition's order.

The index keeps a span per cluster, and the rows of small clusters are stored apart as strays.
"""

from cpython.array cimport array
from libc.stdint cimport int64_t, uint64_t, uint8_t

from gzdvcf.buffers.bits cimport leading_zeros
from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.row_indices cimport new_rows
from gzdvcf.engine.sorting.sort_keys cimport Key
from gzdvcf.vcf.loci cimport NO_CONTIG, Loci, Locus, locus_at, locus_count

from gzdvcf.buffers.row_indices import first_rows
from gzdvcf.engine.sorting.sort_keys import make_keys, sort_order


cdef enum:
    # A gap's grade is the bit length of its bases, or this plus that of the ranks it crosses.
    NEW_CONTIG = 64
    GRADES = 128
    LEAST_WIDE_GRADE = 17


cdef inline int bit_length(uint64_t number) noexcept:
    return 64 - leading_zeros(number) if number else 0


cdef class Clusters:
    """Some records in sorted order, with the size of the gap before each. Wide gaps part the clusters."""

    cdef Loci loci
    cdef array order
    cdef Py_ssize_t records
    # The grade of the gap before each record, in sorted order.
    cdef array grades
    cdef Py_ssize_t[GRADES] gaps_by_grade
    cdef int wide_grade

    def __cinit__(self, Loci loci, ranks):
        cdef Buffer packed = make_keys(loci, ranks)
        self.loci = loci
        self.order = sort_order(packed) or first_rows(locus_count(loci))
        self.records = locus_count(loci)
        while self.records and self.locus(self.records - 1).contig == NO_CONTIG:
            self.records -= 1
        self.grades = new_rows(self.records)
        cdef const Key* before
        cdef const Key* key
        cdef Py_ssize_t i
        cdef int grade
        for i in range(1, self.records):
            before = <Key*>packed.data + self.order.data.as_ints[i - 1]
            key = <Key*>packed.data + self.order.data.as_ints[i]
            if key.rank == before.rank:
                grade = bit_length(key.pos - before.pos)
            else:
                grade = NEW_CONTIG + bit_length(key.rank - before.rank)
            self.grades.data.as_ints[i] = grade
            self.gaps_by_grade[grade] += 1
        # A gap is wide when all the records, at their usual spacing, would fit into it.
        grade = self.least_grade_with(self.records // 4) + bit_length(self.records) - 1
        self.wide_grade = min(max(grade, <int>LEAST_WIDE_GRADE), <int>NEW_CONTIG)

    cdef inline Locus* locus(self, Py_ssize_t place) noexcept:
        return locus_at(self.loci, self.order.data.as_ints[place])

    cdef int least_grade_with(self, Py_ssize_t most_gaps) noexcept:
        """The least grade that no more than `most_gaps` gaps reach."""
        cdef int grade = GRADES
        while grade and self.gaps_by_grade[grade - 1] <= most_gaps:
            grade -= 1
            most_gaps -= self.gaps_by_grade[grade]
        return grade

    cdef inline Py_ssize_t cluster_stop(self, Py_ssize_t start, int grade) noexcept:
        """The end of the cluster that starts there, if gaps of this grade or more part clusters."""
        start += 1
        while start < self.records and self.grades.data.as_ints[start] < grade:
            start += 1
        return start

    def spans(self, Py_ssize_t most):
        """(first contig, first POS, last contig, greatest end on it) for at most `most` clusters."""
        cdef int grade = max(self.wide_grade, self.least_grade_with(most - 1))
        cdef Py_ssize_t place, stop, start = 0
        cdef int64_t end
        cdef Locus* first
        cdef Locus* last
        spans = []
        while start < self.records:
            stop = self.cluster_stop(start, grade)
            first, last, end = self.locus(start), self.locus(stop - 1), 0
            for place in range(start, stop):
                if self.locus(place).contig == last.contig:
                    end = max(end, self.locus(place).end)
            spans.append((self.loci.names[first.contig], first.pos, self.loci.names[last.contig], end))
            start = stop
        return spans

    def label_small(self, uint8_t[::1] labels, Py_ssize_t most_rows, uint8_t old, uint8_t new):
        """Relabel the rows of every cluster of up to `most_rows` rows."""
        if labels.shape[0] != locus_count(self.loci):
            raise ValueError("the labels do not go with the loci")
        cdef Py_ssize_t place, stop, start = 0
        while start < self.records:
            stop = self.cluster_stop(start, self.wide_grade)
            if stop - start <= most_rows:
                for place in range(start, stop):
                    if labels[self.order.data.as_ints[place]] == old:
                        labels[self.order.data.as_ints[place]] = new
            start = stop
