"""What part a row takes in joining and filling."""

from libc.stdint cimport int64_t
from libc.string cimport memcmp

from gzdvcf.buffers.slices cimport Text
from gzdvcf.dvcf.rendering.alleles cimport Alleles, is_star
from gzdvcf.vcf.loci cimport Locus
from gzdvcf.vcf.record cimport Record


cdef enum RowClass:
    # It has an ALT made of bases, a *, or an allele that cannot be read.
    VARIANT
    # A gVCF block, or a row with no ALT.
    REFERENCE
    # A structural variant, or a block whose samples have ends of their own. It is lifted as it stands.
    APART


cdef inline RowClass classify(Alleles alleles, const Record* record) except? APART:
    """Read the record's alleles, and give its class."""
    alleles.read(record.ref, record.alt)
    if alleles.has_alt_bases or not alleles.is_readable:
        return VARIANT
    if alleles.has_symbol or alleles.has_breakend:
        return APART
    if alleles.count > 1 and is_star(alleles.own[1]):
        return VARIANT
    return APART if has_own_lengths(record.samples) else REFERENCE


cdef inline int64_t reach_of(RowClass kind, const Record* record, const Locus* locus) noexcept:
    """Where the bases end of which the row speaks."""
    return locus.end if kind == REFERENCE else record.pos - 1 + record.ref.size


cdef inline bint has_own_lengths(Text samples) noexcept:
    """Whether FORMAT has LEN."""
    cdef const char* at = samples.at
    cdef Py_ssize_t i = 1
    while i + 3 < samples.size and at[i] != c"\t":
        if at[i] == c"L" and memcmp(at + i, b"LEN", 3) == 0 and at[i - 1] in b":\t" and at[i + 3] in b":\t":
            return True
        i += 1
    return False
