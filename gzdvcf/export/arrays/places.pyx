"""Loci as arrays."""

from libc.stdint cimport int32_t, int64_t

from gzdvcf.vcf.loci cimport Loci, locus_at, locus_count


def copy_loci(Loci loci not None, int32_t[::1] contigs, int64_t[::1] starts, int64_t[::1] ends):
    cdef Py_ssize_t row
    if not contigs.shape[0] == starts.shape[0] == ends.shape[0] == locus_count(loci):
        raise ValueError("the arrays and the loci differ in number")
    for row in range(locus_count(loci)):
        contigs[row] = locus_at(loci, row).contig
        starts[row], ends[row] = locus_at(loci, row).pos, locus_at(loci, row).end
