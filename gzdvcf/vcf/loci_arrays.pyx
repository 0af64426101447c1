"""Loci as NumPy arrays. It stands apart from `loci`, so that scanning need not import NumPy."""

import numpy as np

from libc.stdint cimport int32_t, int64_t

from gzdvcf.vcf.loci cimport Loci, locus_at, locus_count


def loci_as_arrays(Loci loci not None):
    """Each row's number in `loci.names`, which is negative if it has no place, its POS and its end."""
    arrays = tuple([np.empty(locus_count(loci), dtype) for dtype in (np.int32, np.int64, np.int64)])
    cdef int32_t[::1] contigs = arrays[0]
    cdef int64_t[::1] starts = arrays[1], ends = arrays[2]
    cdef Py_ssize_t row
    for row in range(locus_count(loci)):
        contigs[row] = locus_at(loci, row).contig
        starts[row], ends[row] = locus_at(loci, row).pos, locus_at(loci, row).end
    return arrays
