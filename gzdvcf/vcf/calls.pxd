"""Reads the GT of each sample of a record, an allele at a time."""

from gzdvcf.buffers.digits cimport is_digit
from gzdvcf.buffers.slices cimport Text, end_of, find

cdef enum:
    NO_CALL = -1
    # No record has so many alleles, and a longer number must not overflow.
    MOST_ALLELES = 1 << 26


cdef struct Calls:
    const char* at
    const char* end
    # Whether the sample at hand has had a | so far.
    bint is_phased


cdef inline bint has_calls(Text samples) noexcept:
    """Whether FORMAT starts with GT. `samples` starts with the tab before it, or is empty."""
    return samples.size > 3 and samples.at[1] == c"G" and samples.at[2] == c"T" and samples.at[3] in b":\t"


cdef inline Calls open_calls(Text samples) noexcept:
    return Calls(samples.at + 1, end_of(samples), False)


cdef inline bint next_sample(Calls* calls) noexcept:
    if calls.at < calls.end:
        calls.at = find(calls.at, calls.end, c"\t")
    calls.at += 1
    calls.is_phased = False
    return calls.at <= calls.end


cdef inline bint next_allele(Calls* calls, Py_ssize_t* allele) noexcept:
    """Read the sample's next allele, which is NO_CALL for a dot. False once there is none."""
    if calls.at < calls.end and calls.at[0] in b"/|":
        calls.is_phased |= calls.at[0] == c"|"
        calls.at += 1
    if calls.at >= calls.end or not (is_digit(calls.at[0]) or calls.at[0] == c"."):
        return False
    if calls.at[0] == c".":
        allele[0] = NO_CALL
        calls.at += 1
        return True
    allele[0] = 0
    while calls.at < calls.end and is_digit(calls.at[0]):
        allele[0] = min(10 * allele[0] + calls.at[0] - c"0", <Py_ssize_t>MOST_ALLELES)
        calls.at += 1
    return True
