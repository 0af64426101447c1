"""What a record's DVCF tags, or its mark, say about the other coordinate system."""

from libc.stdint cimport int64_t

from gzdvcf.buffers.slices cimport Text, no_text


cdef enum Xstrand:
    SAME_STRAND = 0
    REVERSED = 1
    REANCHORED = 2


cdef struct Link:
    Text contig
    int64_t pos
    Xstrand xstrand
    # When this is empty, the other REF is allele number `pivot`, turned.
    Text ref
    Py_ssize_t pivot
    bint rescued
    bint carries
    # The carried alleles. They may be left empty when turning gives them.
    Text carried
    # Whether RendAlg G goes beyond ploidy 2, as it does in any rescued record.
    bint any_ploidy
    # As overrides.py describes them.
    Text overrides


cdef inline void clear_link(Link* link) noexcept:
    link.ref = link.carried = link.overrides = no_text()
    link.pivot = 0
    link.rescued = link.carries = link.any_ploidy = False
