"""Rescue by respelling: what Luft has between two flanks becomes REF, and each allele takes those flanks."""

from libc.stdint cimport int64_t

from gzdvcf.buffers.buffer cimport append_byte, room
from gzdvcf.buffers.slices cimport Text, between, copy, last_byte, put
from gzdvcf.dvcf.rendering.alleles cimport Alleles, is_spelled_out
from gzdvcf.dvcf.rendering.bases cimport are_acgt, cased_like, is_acgt, is_bases, reverse_complement, upper
from gzdvcf.dvcf.rendering.link cimport REANCHORED, REVERSED, SAME_STRAND
from gzdvcf.lifting.route cimport Sequence, base_at, forward_place


cdef bint can_respell(Window window, Py_ssize_t near) except -1:
    """Whether an open window maps to plain bases in Luft. If so, it is left mapped and read."""
    if not window.map_flanks(near, REACH):
        return False
    if window.luft_size() > window.end - window.start + window.alleles.longest_alt + MOST_NEW_BASES:
        return False
    window.read()
    if not are_acgt(window.luft):
        return False
    if window.left.size and not is_bases(window.left):
        return False
    return window.right.size == 0 or is_bases(window.right)


cdef int respell(Window window, Link* link, Buffer scratch, Buffer carried, const Site* site) except -1:
    """Set the link's position and alleles. What widening added goes again if all alleles share it.

    `site` is the one on which the window was opened, or NULL.
    """
    cdef Alleles alleles = window.alleles
    cdef const Sequence* luft = &window.route.targets[window.first_block.chain]
    cdef bint trims = site == NULL or not site.keeps_span
    link.pos = forward_place(luft, window.luft_start, window.luft.size) + 1
    link.xstrand = SAME_STRAND if not luft.is_reversed else alleles.reverse_xstrand() if trims else REVERSED
    # The old anchor has come to stand on the right. It goes, and a base on the left stays in its place.
    cdef int reanchors = link.xstrand == REANCHORED
    # A site has no base to spare for that, so it borrows one of Luft's.
    cdef char lent = 0
    if site != NULL and trims and luft.is_reversed and not alleles.one_length and link.pos > 1:
        lent = base_at(luft, window.luft_start + window.luft.size)
        lent = lent if is_acgt(lent) else 0
    cdef Text* spellings = spell_out(window, scratch, luft.is_reversed, lent)
    cdef Py_ssize_t i, count = alleles.count + 1
    cdef Text first = window.right if luft.is_reversed else window.left
    cdef Text last = window.left if luft.is_reversed else window.right
    cdef int64_t dropped = trim(spellings, count, last.size + reanchors if trims else 0, False)
    if site != NULL:
        reanchors = dropped > last.size
    cdef int64_t skipped = trim(spellings, count, first.size + (lent != 0) - reanchors if trims else 0, True)
    skipped -= lent != 0
    link.pos += skipped
    window.spelled_start = window.start + (dropped if luft.is_reversed else skipped)
    window.spelled_end = window.end - (skipped if luft.is_reversed else dropped)
    link.ref = spellings[0]
    link.carries = link.rescued = True
    carried.size = 0
    for i in range(1, count):
        put(carried, spellings[i])
        append_byte(carried, c",")
    link.carried = between(carried.data, carried.data + carried.size - 1)
    return 0


cdef Text* spell_out(Window window, Buffer scratch, bint reverses, char lent) except NULL:
    """The window along Luft's own strand: first as Luft has it, then with each allele.

    `lent` is a base to follow each along Primary's strand, or 0.
    """
    cdef const Text* own = window.alleles.own
    cdef Py_ssize_t i, count = window.alleles.count + 1, size = window.luft.size
    size += count
    for i in range(count - 1):
        size += window.left.size + own[i].size + window.right.size
    cdef Text* spellings = <Text*>room(scratch, count * sizeof(Text) + size)
    cdef char* at = <char*>(spellings + count)
    cdef char* start
    cdef char model = own[0].at[0]
    for i in range(count):
        start = at
        if i == 0:
            at = copy_cased(at, window.luft, model)
        elif is_spelled_out(own[i - 1]):
            at = copy_cased(copy(copy_cased(at, window.left, model), own[i - 1]), window.right, model)
        if lent and at > start:
            at = copy_cased(at, between(&lent, &lent + 1), model)
        if reverses:
            reverse_complement(start, at - start)
        spellings[i] = between(start, at) if at > start else own[i - 1]
    return spellings


cdef inline char* copy_cased(char* out, Text bases, char model) noexcept:
    cdef Py_ssize_t i
    for i in range(bases.size):
        out[i] = cased_like(bases.at[i], model)
    return out + bases.size


cdef Py_ssize_t trim(Text* spellings, Py_ssize_t count, Py_ssize_t most, bint in_front) noexcept:
    """Take up to `most` bases that all share off one end, leaving each at least one. Gives their number."""
    cdef Py_ssize_t i, trimmed = 0
    cdef char shared
    while trimmed < most:
        shared = outer_base(spellings[0], in_front)
        for i in range(count):
            if not is_spelled_out(spellings[i]):
                continue
            if spellings[i].size == 1 or outer_base(spellings[i], in_front) != shared:
                return trimmed
        for i in range(count):
            if is_spelled_out(spellings[i]):
                spellings[i].at += in_front
                spellings[i].size -= 1
        trimmed += 1
    return trimmed


cdef inline char outer_base(Text bases, bint in_front) noexcept:
    return upper(bases.at[0] if in_front else last_byte(bases))
