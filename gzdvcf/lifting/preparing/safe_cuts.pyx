"""Scans of sorted rows, for the places at which they can be parted without parting a site."""

from libc.stdint cimport int32_t, int64_t

from gzdvcf.buffers.lines cimport Lines
from gzdvcf.dvcf.rendering.alleles cimport Alleles
from gzdvcf.lifting.differences cimport has_small_gap
from gzdvcf.lifting.inputs.chain cimport Block
from gzdvcf.lifting.preparing.row_classes cimport classify, reach_of
from gzdvcf.lifting.route cimport Route, block_before
from gzdvcf.vcf.loci cimport NO_CONTIG, Loci, Locus, locus_at, locus_count
from gzdvcf.vcf.record cimport Record, record_at


def first_unsorted(Loci loci not None):
    """The first row that lies before an earlier one, or on a contig that was left; or None."""
    cdef const Locus* last = NULL
    cdef const Locus* locus
    cdef Py_ssize_t row
    for row in range(locus_count(loci)):
        locus = locus_at(loci, row)
        if locus.contig == NO_CONTIG:
            continue
        # Contigs are numbered as they are met.
        if last != NULL and locus.contig <= last.contig:
            if locus.contig < last.contig or locus.pos < last.pos:
                return row
        last = locus
    return None


def contig_runs(Loci loci not None):
    """Each contig of sorted rows, with the row of its first record and that of the next contig's."""
    cdef int32_t contig = NO_CONTIG
    cdef Py_ssize_t row
    cdef list firsts = []
    for row in range(locus_count(loci)):
        if locus_at(loci, row).contig > contig:
            contig = locus_at(loci, row).contig
            firsts.append(row)
    return list(zip(loci.names, firsts, [*firsts[1:], locus_count(loci)]))


def safe_cuts(Lines lines not None, Loci loci not None, list routes not None, int64_t margin, int64_t bases):
    """Rows before which to cut: the last that is safe, and the first after each stretch of so many `bases`.

    A cut is safe where no earlier row reaches, and no gap of the chain lies within `margin`.
    """
    cdef Alleles alleles = Alleles()
    cdef Record record
    cdef const Locus* locus
    cdef int32_t contig = NO_CONTIG
    cdef int64_t reach = 0, covered = 0, last_start = 0, start
    cdef Py_ssize_t row, last_safe = 0, near = -1
    cdef bint is_safe
    cdef list cuts = []
    for row in range(locus_count(loci)):
        if not record_at(&record, lines, row):
            continue
        locus, start = locus_at(loci, row), record.pos - 1
        if locus.contig != contig:
            is_safe, contig, reach = contig != NO_CONTIG, locus.contig, 0
        else:
            covered += start - last_start
            is_safe = start >= reach and start > last_start
            if is_safe and type(routes[contig]) is Route:
                near = block_before(<Route>routes[contig], start, near)
                is_safe = is_clear(<Route>routes[contig], near, start, margin)
        if is_safe:
            last_safe = row
            if covered >= bases:
                cuts.append(row)
                covered = 0
        last_start, reach = start, max(reach, reach_of(classify(alleles, &record), &record, locus))
    return cuts + [last_safe] * (last_safe > (cuts[len(cuts) - 1] if cuts else 0))


cdef inline bint is_clear(Route route, Py_ssize_t number, int64_t place, int64_t margin) noexcept:
    """Whether a place in or after that block is far from the ends of any, and in no small gap."""
    if number + 1 < route.block_count and route.blocks[number + 1].start < place + margin:
        return False
    if number < 0:
        return True
    cdef const Block* block = &route.blocks[number]
    if place < block.end:
        return block.start + margin <= place and place + margin < block.end
    return block.end + margin <= place and not has_small_gap(route, number)
