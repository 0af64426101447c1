"""The ALLELE algorithm: bases that name an allele, as INFO/AA does, go on naming the same one."""

from gzdvcf.buffers.buffer cimport room
from gzdvcf.buffers.slices cimport between, put, same
from gzdvcf.dvcf.rendering.alleles cimport is_spelled_out, turn
from gzdvcf.dvcf.rendering.bases cimport cased_like, is_acgt, same_bases, upper
from gzdvcf.dvcf.rendering.link cimport REANCHORED


cdef int put_named_allele(Buffer out, Alleles alleles, Text bases, bint back) except -1:
    """Write the bases for the other rendition, or with `back`, the other's for this one."""
    cdef const Text* here = alleles.spelled if back else alleles.own
    cdef const Text* there = alleles.own if back else alleles.spelled
    cdef Py_ssize_t number = shared_allele(here, there, alleles.count, bases)
    if alleles.replaces_ref and number == 0:
        return False
    if number >= 0 and same(bases, here[number]):
        put(out, there[number])
        return True
    cdef size_t start = out.size
    cdef Py_ssize_t _
    if number >= 0 and not alleles.is_turned:
        put(out, there[number])
        set_case(out, start, bases.at[0])
        return True
    put_turned(out, alleles, bases, back)
    if alleles.is_turned:
        return True
    # Bases that name no allele must not come to name one. They take the spelling which that allele left free.
    for _ in range(alleles.count):
        number = shared_allele(there, here, alleles.count, between(out.data + start, out.data + out.size))
        if number < 0:
            break
        out.size = start
        put_turned(out, alleles, here[number], back)
        set_case(out, start, bases.at[0])
    return True


cdef Py_ssize_t shared_allele(const Text* here, const Text* there, Py_ssize_t count, Text bases) noexcept:
    """The allele that is spelled so here and that both renditions have, or -1."""
    cdef Py_ssize_t number
    for number in range(count):
        if same_bases(here[number], bases) and is_spelled_out(there[number]):
            return number
    return -1


cdef int put_turned(Buffer out, Alleles alleles, Text bases, bint back) except -1:
    cdef char old = alleles.other_ref.at[0] if back else alleles.own[0].at[0]
    cdef char new = alleles.own[0].at[0] if back else alleles.other_ref.at[0]
    cdef char first = upper(bases.at[0])
    # A tool that moves a record leaves this value its old anchor, which gives way like the new one.
    # Otherwise the two anchors change places, so that no first base is lost.
    if alleles.xstrand == REANCHORED and first != upper(old) and (alleles.is_turned or not is_acgt(first)):
        new = old if first == upper(new) else first
    turn(room(out, bases.size), bases, alleles.xstrand, new)
    out.size += bases.size
    return 0


cdef void set_case(Buffer out, size_t start, char model) noexcept:
    cdef size_t i
    for i in range(start, out.size):
        out.data[i] = cased_like(out.data[i], model)
