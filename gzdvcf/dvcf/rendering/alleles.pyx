"""A record's alleles, and how the other rendition spells and numbers them."""

from gzdvcf.dvcf.statuses import Reason

cimport cython
from libc.string cimport memcmp, memcpy, memset

from gzdvcf.buffers.buffer cimport append, append_byte, room
from gzdvcf.buffers.scan cimport scan_for
from gzdvcf.buffers.slices cimport between, end_of, find, last_byte, no_text, put, same, split
from gzdvcf.dvcf.rendering.bases cimport (
    cased_like, complement, is_bases, reverse_complement, same_bases, upper,
)
from gzdvcf.dvcf.rendering.link cimport REANCHORED, REVERSED, SAME_STRAND


@cython.final
cdef class Alleles:
    """The alleles of one record at a time: `read` takes them in, and `match` finds the other rendition's."""

    def __cinit__(self):
        self.own_table = Buffer()
        self.spelled_table = Buffer()
        self.turned = Buffer()

    cdef int read(self, Text ref, Text alt) except -1:
        """Cut a record's alleles apart, and note what kinds they are."""
        cdef Py_ssize_t i
        self.count = 1
        if alt.size != 1 or alt.at[0] != c".":
            self.count += split(alt, c",", self.own_table)
        self.own_table.size = 0
        self.own = <Text*>room(self.own_table, self.count * sizeof(Text))
        for i in range(self.count - 1, 0, -1):
            self.own[i] = self.own[i - 1]
        self.own[0] = ref
        self.has_breakend = self.has_symbol = self.has_alt_bases = False
        self.one_length = self.one_anchor = True
        self.longest_alt = 0
        self.is_readable = is_bases(ref)
        cdef Text allele
        for i in range(1, self.count):
            allele = self.own[i]
            if is_bases(allele):
                self.has_alt_bases = True
                self.one_length &= allele.size == ref.size
                self.one_anchor &= upper(allele.at[0]) == upper(ref.at[0])
                self.longest_alt = max(self.longest_alt, allele.size)
            elif passes_through(allele):
                continue
            elif is_breakend(allele):
                self.has_breakend = True
            elif allele.size > 2 and allele.at[0] == c"<" and last_byte(allele) == c">":
                self.has_symbol = True
            else:
                self.is_readable = False
        return 0

    cdef Xstrand reverse_xstrand(self) noexcept:
        return REANCHORED if self.one_anchor and not self.one_length else REVERSED

    cdef str match(self, const Link* link):
        """Work out the other rendition's alleles. Gives the reason if there are none, or else None."""
        if self.has_breakend and not (link.rescued and link.carried.size):
            return Reason.ComplexRearrangements
        if not self.is_readable or (link.ref.size and not is_bases(link.ref)):
            return Reason.UnsupportedRefAlt
        if self.has_symbol and link.xstrand != SAME_STRAND and not link.rescued:
            return Reason.XstrandSV
        cdef bint can_turn = link.xstrand != REANCHORED or (self.one_anchor and link.ref.size)
        self.xstrand = link.xstrand
        self.is_turned = can_turn
        self.spelled = self.own
        if can_turn and link.xstrand != SAME_STRAND:
            self.turn_all(link.ref.at[0] if link.ref.size else 0)
        if link.carried.size:
            reason = self.take_carried(link.carried)
            if reason is not None:
                return reason
        elif not can_turn:
            return Reason.UnsupportedRefAlt
        return self.find_other_ref(link)

    cdef void keep(self, Text ref) noexcept:
        """Stand in for `read` and `match`, where the alleles are known not to change."""
        self.order.pivot = self.order.growth = 0
        self.xstrand, self.is_turned, self.replaces_ref, self.other_ref = SAME_STRAND, True, False, ref

    cdef int turn_all(self, char anchor) except -1:
        """Set `spelled` to the alleles as the other strand has them."""
        cdef Py_ssize_t i, size = 0
        for i in range(self.count):
            size += self.own[i].size
        cdef char* out = room(self.turned, size)
        self.spelled = <Text*>room(self.spelled_table, self.count * sizeof(Text))
        for i in range(self.count):
            self.spelled[i] = self.own[i]
            if is_spelled_out(self.own[i]):
                turn(out, self.own[i], self.xstrand, anchor)
                self.spelled[i].at = out
                out += self.own[i].size
        return 0

    cdef str take_carried(self, Text carried):
        """Set `spelled` to the carried alleles, or give the reason why they do not fit."""
        cdef bint was_own = self.spelled == self.own
        cdef Text* spelled = <Text*>room(self.spelled_table, self.count * sizeof(Text))
        cdef const char* at = carried.at
        cdef const char* end = end_of(carried)
        cdef Py_ssize_t i
        cdef Text allele
        for i in range(self.count):
            if at > end:
                return Reason.AllelesChanged
            allele = between(at, find(at, end, c","))
            at = end_of(allele) + 1
            if self.has_breakend and is_breakend(self.own[i]):
                allele, self.is_turned = other_breakend(allele, self.own[i]), False
                if not (allele.size and is_breakend(allele)):
                    return Reason.AllelesChanged
            elif not is_spelled_out(self.own[i]):
                if not same(allele, self.own[i]):
                    return Reason.AllelesChanged
            elif is_bases(allele):
                self.is_turned &= same(allele, self.own[i] if was_own else spelled[i])
            elif i or allele.size != 1 or allele.at[0] != c".":
                return Reason.AllelesChanged
            spelled[i] = allele
        self.spelled = spelled
        return None if at > end else Reason.AllelesChanged

    cdef str find_other_ref(self, const Link* link):
        """Find which allele is the other REF, and so how all are numbered there; or give the reason why not.
        """
        cdef Py_ssize_t i, pivot = link.pivot
        if link.ref.size:
            pivot = 0
            while pivot < self.count and not same_bases(self.spelled[pivot], link.ref):
                pivot += 1
        self.order.count, self.order.pivot, self.order.growth = self.count, 0, 0
        self.replaces_ref = False
        self.other_ref = link.ref
        if not is_spelled_out(self.spelled[0]):
            if not link.rescued or pivot != 1 or self.count < 3 or not is_spelled_out(self.spelled[1]):
                return Reason.AllelesChanged
            self.order.growth = -1
        elif pivot < self.count and is_spelled_out(self.spelled[pivot]):
            if pivot and self.count > 2 and not link.rescued:
                return Reason.UnsupportedRefAlt
            for i in range(1, pivot):
                # The way back would take this allele for REF.
                if same_bases(self.own[i], self.own[0]):
                    return Reason.UnsupportedRefAlt
            self.order.pivot = pivot
        elif link.ref.size == 0 or not self.has_alt_bases:
            return Reason.UnsupportedRefAlt
        elif link.rescued and link.carries:
            self.order.growth = 1
        elif self.count == 2 and self.one_length and self.own[0].size == link.ref.size == 1:
            if link.rescued or link.carries or link.xstrand == REANCHORED:
                return Reason.UnsupportedRefAlt
            self.replaces_ref = True
        else:
            return Reason.UnsupportedRefAlt
        if self.order.growth != 1 and not self.replaces_ref:
            self.other_ref = self.spelled[pivot]
        if (self.has_symbol or self.has_breakend) and moves_alleles(&self.order):
            return Reason.RefNewAlleleSV
        return None

    cdef Status status(self) noexcept:
        if self.replaces_ref:
            return NEW_REF_SNP
        if self.order.growth:
            return NEW_ALLELE
        if self.order.pivot and self.count > 2:
            return MULTI_ALT_SWITCH
        if self.has_symbol or self.has_breakend:
            return SAME_STRUCTURAL
        cdef bint is_snp = self.one_length and self.own[0].size == self.other_ref.size == 1
        if self.order.pivot:
            return SWITCH_SNP if is_snp else SWITCH_INDEL
        return SAME_SNP if is_snp else SAME_INDEL

    cdef bint changes(self) noexcept:
        """Whether the other rendition has anything but the same alleles, read on the same strand."""
        cdef bint is_respelled = self.xstrand != SAME_STRAND or not self.is_turned
        return is_respelled or self.replaces_ref or moves_alleles(&self.order)

    cdef bint needs_carrying(self) noexcept:
        """Whether a tool that trims or left-aligns could respell the record in either rendition."""
        cdef Py_ssize_t i
        for i in range(self.count):
            if not is_spelled_out(self.own[i]):
                continue
            if i != 0 and can_be_trimmed(self.own[0], self.own[i]):
                return True
            if i != self.order.pivot and can_be_trimmed(self.other_ref, self.spelled[i]):
                return True
        return False

    cdef bint carried_agree(self) noexcept:
        """Whether the carried alleles can still be these.

        Respelling adds or removes the same bases in every allele, and a stale tag seldom passes for that.
        """
        cdef Py_ssize_t[32] first, counts
        cdef Py_ssize_t i, j
        cdef bint has_first = False
        cdef char base
        for i in range(self.count):
            if not is_spelled_out(self.spelled[i]):
                continue
            memset(counts, 0, sizeof(counts))
            for j in range(self.own[i].size):
                base = self.own[i].at[j]
                counts[(base if self.xstrand == SAME_STRAND else complement(base)) & 31] += 1
            for j in range(self.spelled[i].size):
                counts[self.spelled[i].at[j] & 31] -= 1
            if has_first and memcmp(first, counts, sizeof(counts)):
                return False
            memcpy(first, counts, sizeof(counts))
            has_first = True
        return True

    cdef Text other(self, Py_ssize_t number) noexcept:
        """An allele of the other rendition, by its number there."""
        return self.spelled[own_number(&self.order, number)] if number else self.other_ref

    cdef int put_other_alt(self, Buffer out) except -1:
        cdef Py_ssize_t i
        if self.count == 1:
            return append_byte(out, c".")
        for i in range(1, self.count + self.order.growth):
            put(out, self.other(i))
            append_byte(out, c",")
        out.size -= 1
        return 0

    cdef int put_spelled(self, Buffer out) except -1:
        """Write the alleles that this rendition carries."""
        cdef Py_ssize_t i
        for i in range(self.count):
            put_carried(out, self.spelled[i], self.own[i])
        out.size -= 1
        return 0

    cdef int put_own_as_carried(self, Buffer out) except -1:
        """Write the alleles that the other rendition carries."""
        cdef Py_ssize_t i, own
        for i in range(self.count + self.order.growth):
            own = own_number(&self.order, i)
            if own < 0:
                append(out, b".,", 2)
            else:
                put_carried(out, self.own[own], self.spelled[own])
        out.size -= 1
        return 0


cdef void turn(char* out, Text bases, Xstrand xstrand, char anchor) noexcept:
    """Write the bases as the other strand has them, with `anchor` for the first if they are reanchored."""
    memcpy(out, bases.at, bases.size)
    if xstrand == REVERSED:
        reverse_complement(out, bases.size)
    elif xstrand == REANCHORED:
        out[0] = cased_like(anchor, bases.at[0])
        reverse_complement(out + 1, bases.size - 1)


cdef inline bint is_breakend(Text allele) noexcept:
    if allele.size > 1 and (allele.at[0] == c"." or last_byte(allele) == c"."):
        return True
    return scan_for(allele.at, end_of(allele), c"[", c"]") < end_of(allele)


cdef inline int put_carried(Buffer out, Text other, Text own) except -1:
    """Write a carried allele. A breakend is followed by its own spelling, so that an edit of that shows."""
    put(out, other)
    if not is_spelled_out(own) and is_breakend(own):
        append_byte(out, c"|")
        put(out, own)
    return append_byte(out, c",")


cdef Text other_breakend(Text carried, Text own) noexcept:
    """Undo `put_carried`. Gives nothing if the breakend that it was written for is not `own`."""
    cdef const char* bar = end_of(carried) - own.size - 1
    if carried.size <= own.size or bar[0] != c"|" or not same(between(bar + 1, end_of(carried)), own):
        return no_text()
    return between(carried.at, bar)


cdef inline bint can_be_trimmed(Text ref, Text alt) noexcept:
    if ref.size == 1 and alt.size == 1:
        return False
    if upper(last_byte(ref)) == upper(last_byte(alt)):
        return True
    return ref.size > 1 and alt.size > 1 and upper(ref.at[0]) == upper(alt.at[0])
