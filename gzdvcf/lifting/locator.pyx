"""Where a record lies in the Luft reference, and which of its alleles that reference carries."""

from gzdvcf.dvcf import edges
from gzdvcf.dvcf.statuses import Reason

cimport cython
from libc.string cimport strchr

from gzdvcf.buffers.buffer cimport room
from gzdvcf.buffers.slices cimport between
from gzdvcf.dvcf.rendering.alleles cimport is_spelled_out, turn
from gzdvcf.dvcf.rendering.bases cimport cased_like, complement, is_acgt, upper
from gzdvcf.dvcf.rendering.link cimport REANCHORED, REVERSED, SAME_STRAND, clear_link
from gzdvcf.lifting.differences cimport end_of_run
from gzdvcf.lifting.rescue cimport REACH, can_respell, respell
from gzdvcf.lifting.route cimport base_at, block_at, block_before, forward_place, image_of

cdef enum:
    NO_ALLELE = -1
    # A repeat that a differing base cuts short in Luft may go on in Primary for this long.
    MARGIN = 20

cdef int64_t CLAIM_REACH = edges.CLAIM_REACH
cdef frozenset RESCUABLE = frozenset([
    Reason.RefNotMappedInChain, Reason.RefSplitInChain, Reason.RefNewAlleleSNP, Reason.RefNewAlleleIndel,
    Reason.RefMultiAltSwitchSNP, Reason.RefMultiAltSwitchIndel,
])


@cython.final
cdef class Locator:
    """Finds the link of one record at a time, along the `route` of its contig."""

    def __cinit__(self, Alleles alleles not None, bint rescues, bint turns_blocks):
        """With `turns_blocks`, reference blocks are lifted on the reverse strand too."""
        self.alleles = alleles
        self.window = Window(alleles)
        self.rescues, self.turns_blocks = rescues, turns_blocks
        self.scratch = Buffer()
        self.carried = Buffer()

    cdef str locate(self, int64_t pos, int64_t stated_end, bint has_end, const Site* site):
        """Set all of `link` but its contig for the alleles that were read, or give the reason why not.

        A record with a `site` takes in exactly that. Any other takes in what its repeats demand.
        """
        self.start = pos - 1
        self.could_rescue = self.is_respelled = self.is_turned_block = self.has_window = False
        if not self.alleles.is_readable:
            return Reason.UnsupportedRefAlt
        if not matches_primary(self.route, self.start, self.alleles):
            return Reason.RefMismatchesReference
        clear_link(&self.link)
        if site == NULL:
            reason = self.find_or_rescue()
        else:
            reason = None
            self.find_in_site(site)
        if reason is None and has_end:
            reason = self.check_end(stated_end)
        if reason is not None:
            return reason
        if self.is_respelled:
            respell(self.window, &self.link, self.scratch, self.carried, site)
        elif self.is_turned_block:
            self.link_turned_block(stated_end)
        else:
            return self.link_by_turning(site)
        return None

    cdef Claim claim(self) noexcept:
        """What the record that was located with no site spells out in Luft, or would if it were rescued."""
        cdef Window window = self.window
        cdef int64_t end = self.start + self.alleles.own[0].size
        cdef Claim claim = Claim(self.start, end, self.start, end, self.carried_by_luft == NO_ALLELE)
        cdef Site least
        if self.has_window:
            least = window.narrowed()
            claim.start, claim.end = least.start, least.end
            if self.is_respelled:
                claim.start = min(claim.start, window.spelled_start)
                claim.end = max(claim.end, window.spelled_end)
            claim.start = max(claim.start, self.start - CLAIM_REACH)
            claim.repeats_start = max(min(claim.start, window.start), self.start - CLAIM_REACH)
            claim.repeats_end = max(claim.end, window.end)
        return claim

    cdef int enter_block(self, int64_t pos) except -1:
        """Stand in for `locate`, for a record whose link is made elsewhere. Its position must map."""
        self.block = block_at(self.route, pos - 1, self.near)
        self.luft = &self.route.targets[self.block.chain]
        self.is_respelled = self.is_turned_block = False
        clear_link(&self.link)
        return 0

    cdef str find_or_rescue(self):
        """As `find_allele`, but a record that rescue can lift has no reason, if rescue is on."""
        reason = self.find_allele()
        if reason not in RESCUABLE or self.alleles.has_symbol or not self.alleles.has_alt_bases:
            return reason
        cdef bint is_respelled = self.carried_by_luft == NO_ALLELE
        if is_respelled and self.route.primary.bases == NULL:
            self.window.open_on_ref(self.route, self.start)
            return Reason.NeedsPrimReference if self.window.map_flanks(self.near, REACH) else reason
        if is_respelled:
            self.window.open(self.route, self.start)
            self.has_window = can_respell(self.window, self.near)
        self.could_rescue = not is_respelled or self.has_window
        if not (self.could_rescue and self.rescues):
            return reason
        self.link.rescued, self.is_respelled = True, is_respelled
        if is_respelled:
            self.block = self.window.first_block
            self.luft = &self.route.targets[self.block.chain]
        return None

    cdef int find_in_site(self, const Site* site) except -1:
        """Find the allele with which the site is just as Luft has it. If there is none, it is respelled."""
        cdef Alleles alleles = self.alleles
        cdef Window window = self.window
        window.open_on_site(self.route, self.start, site)
        window.read()
        self.block, self.luft = site.first_block, &self.route.targets[site.first_block.chain]
        cdef Py_ssize_t found = 0
        while found < alleles.count:
            if is_spelled_out(alleles.own[found]) and window.differences(alleles.own[found]) == 0:
                break
            found += 1
        self.carried_by_luft = found
        self.is_respelled = found == alleles.count
        self.is_respelled |= site.keeps_span and site.end - site.start > alleles.own[0].size
        self.link.rescued = self.is_respelled or (found > 0 and (alleles.count > 2 or is_complex(alleles)))
        return 0

    cdef bint keeps_base(self, int64_t pos, char base) noexcept:
        """A short cut: whether both references have the base there, in the forward alignment last used."""
        cdef int64_t place = pos - 1
        if self.block == NULL or not self.block.start <= place < self.block.end or self.luft.is_reversed:
            return False
        self.link.pos = image_of(self.block, place) + 1
        if self.route.primary.bases != NULL and base_at(&self.route.primary, place) != upper(base):
            return False
        return base_at(self.luft, self.link.pos - 1) == upper(base)

    cdef bint keeps_bases(self, int64_t pos, char base, int64_t end) except -1:
        """As `keeps_base`, and whether that alignment goes on to `end` with no difference."""
        if not (self.keeps_base(pos, base) and pos <= end <= self.block.end):
            return False
        return self.route.primary.bases != NULL and not self.references_differ(pos, end)

    cdef str find_allele(self):
        """Find the allele that Luft carries. A reason may come with one, if only rescue can use it."""
        cdef Alleles alleles = self.alleles
        self.carried_by_luft = NO_ALLELE
        self.near = block_before(self.route, self.start, self.near)
        if self.near < 0 or self.route.blocks[self.near].end <= self.start:
            return Reason.RefNotMappedInChain
        if self.route.targets[self.route.blocks[self.near].chain].bases == NULL:
            return Reason.ChromNotInLuftReference
        self.block = &self.route.blocks[self.near]
        self.luft = &self.route.targets[self.block.chain]
        if alleles.has_symbol and self.luft.is_reversed:
            return Reason.XstrandSV
        if self.start + alleles.own[0].size > self.block.end and not self.deletes_the_gap():
            return Reason.RefSplitInChain
        cdef Py_ssize_t found = 0
        if alleles.one_length:
            while found < alleles.count and not self.stands_at_image(alleles.own[found]):
                found += 1
            found = 0 if has_placeholder(alleles) else found
        elif self.route.primary.bases == NULL:
            found = 0 if self.stands_at_image(alleles.own[0]) and self.is_far_from_gaps() else NO_ALLELE
        else:
            found = self.allele_in_window()
        cdef bint is_snp = alleles.one_length and alleles.own[0].size == 1
        if not 0 <= found < alleles.count:
            if alleles.has_symbol:
                return Reason.RefNewAlleleSV
            return Reason.RefNewAlleleSNP if is_snp else Reason.RefNewAlleleIndel
        self.carried_by_luft = found
        if found and alleles.count > 2:
            return Reason.RefMultiAltSwitchSNP if is_snp else Reason.RefMultiAltSwitchIndel
        if found and is_complex(alleles):
            return Reason.RefNewAlleleIndel
        return None

    cdef bint deletes_the_gap(self) noexcept:
        """Whether the record deletes exactly the bases that the chain skips after POS."""
        cdef Alleles alleles = self.alleles
        if alleles.count != 2 or alleles.longest_alt != 1 or not alleles.one_anchor:
            return False
        cdef int64_t after = self.start + alleles.own[0].size
        cdef const Block* following = &self.route.blocks[block_before(self.route, after, self.near)]
        if self.start + 1 != self.block.end:
            return False
        return following.start == after and following.chain == self.block.chain

    cdef Py_ssize_t allele_in_window(self) except -2:
        """The allele of an indel that Luft carries, judged through its repeats, or NO_ALLELE."""
        cdef Window window = self.window
        cdef const Text* own = self.alleles.own
        window.open(self.route, self.start)
        if not window.map_flanks(self.near, 0) or window.first_block.chain != self.block.chain:
            return NO_ALLELE
        self.has_window = True
        cdef int64_t growth = window.luft_size() - (window.end - window.start)
        if growth > max(self.alleles.longest_alt - own[0].size, 0):
            return NO_ALLELE
        window.read()
        cdef Py_ssize_t i, differences, beside_a_snp = NO_ALLELE
        for i in range(self.alleles.count):
            differences = window.differences(own[i]) if is_spelled_out(own[i]) else -1
            if differences == 0:
                return i if self.stands_at_image(own[i]) and self.same_haplotypes(i) else NO_ALLELE
            if differences == 1 and beside_a_snp == NO_ALLELE:
                beside_a_snp = i
        if growth == 0 and window.ref_end <= self.block.end and self.stands_at_image(own[0]):
            return 0
        # That SNP is another record's matter, so rescue takes this ALT rather than a new allele with the SNP.
        if beside_a_snp > 0 and image_of(self.block, self.start) == window.luft_start + window.left.size:
            self.carried_by_luft = beside_a_snp
        return NO_ALLELE

    cdef bint is_far_from_gaps(self) noexcept:
        """Whether no gap can lie in an indel's repeats, judged without the Primary reference."""
        self.window.open_in_luft(self.route, self.start, self.block)
        return self.block.start <= self.window.start - MARGIN and self.window.end + MARGIN <= self.block.end

    cdef bint stands_at_image(self, Text allele) noexcept:
        """Whether Luft has the allele where POS maps to."""
        cdef int64_t image = image_of(self.block, self.start)
        cdef Py_ssize_t i
        if not is_spelled_out(allele) or image + allele.size > self.luft.length:
            return False
        for i in range(allele.size):
            if base_at(self.luft, image + i) != upper(allele.at[i]):
                return False
        return True

    cdef bint same_haplotypes(self, Py_ssize_t found) noexcept:
        """Whether each allele spells the same sequence where POS maps to.

        A gap left of POS puts its image elsewhere in the repeats.
        """
        cdef Window window = self.window
        cdef const Text* own = self.alleles.own
        cdef int64_t offset = image_of(self.block, self.start) - window.luft_start
        if offset == window.left.size:
            return True
        if offset + own[found].size > window.luft.size:
            return False
        cdef Py_ssize_t i, j, size = own[found].size
        for i in range(self.alleles.count):
            for j in range(window.luft.size - size + own[i].size if is_spelled_out(own[i]) else 0):
                if spliced(window.luft, offset, size, own[i], j) != spliced(
                    window.luft, window.left.size, size, own[i], j
                ):
                    return False
        return True

    cdef str check_end(self, int64_t end):
        """The reason why a record cannot be lifted as far as its end, or None."""
        cdef Alleles alleles = self.alleles
        if end == self.start + alleles.own[0].size:
            # It only repeats where REF ends, and will do so in Luft.
            return None
        if self.luft.is_reversed:
            self.is_turned_block = not alleles.has_alt_bases and alleles.own[0].size == 1 and end > self.start
            if not (self.is_turned_block and self.turns_blocks):
                return Reason.INFO_END
        if not self.block.start < end <= self.block.end:
            return Reason.INFO_END
        if self.is_respelled and (self.window.left.size or self.window.right.size):
            return Reason.INFO_END
        if alleles.has_alt_bases or alleles.has_symbol:
            return None
        if self.route.primary.bases == NULL:
            return Reason.NeedsPrimReference
        cdef int64_t past_ref = self.start + alleles.own[0].size
        return Reason.RefBlockDiffers if self.references_differ(past_ref, end) else None

    cdef bint references_differ(self, int64_t place, int64_t end) except -1:
        return end_of_run(self.route, self.block, place, end, True) < end

    cdef str link_by_turning(self, const Site* site):
        """Set the link of a record whose Luft alleles are its own, turned if the strand is reversed."""
        cdef Link* link = &self.link
        cdef Text allele = self.alleles.own[self.carried_by_luft]
        cdef int64_t image = image_of(self.block, self.start)
        link.pivot = self.carried_by_luft
        link.pos = forward_place(self.luft, image, allele.size) + 1
        link.xstrand = self.alleles.reverse_xstrand() if self.luft.is_reversed else SAME_STRAND
        if link.xstrand != REANCHORED:
            return None
        if site != NULL and site.keeps_span:
            link.xstrand = REVERSED
            return None
        if link.pos == 1:
            # VCF has the anchor on the right here, which is where turning leaves the old one.
            link.xstrand = REVERSED
            self.could_rescue = link.rescued = True
            return None if self.rescues else Reason.NewAnchorNotInChrom
        cdef char anchor = complement(base_at(self.luft, image + allele.size))
        cdef char* ref = room(self.scratch, allele.size)
        turn(ref, allele, REANCHORED, anchor if is_acgt(anchor) else c"N")
        link.ref = between(ref, ref + allele.size)
        link.pos -= 1
        return None

    cdef int link_turned_block(self, int64_t end) except -1:
        """Set the link of a reference block on the reverse strand, where it starts with its last base."""
        cdef int64_t image = image_of(self.block, end - 1)
        cdef char* ref = room(self.scratch, 1)
        ref[0] = complement(base_at(self.luft, image))
        ref[0] = cased_like(ref[0] if is_acgt(ref[0]) else c"N", self.alleles.own[0].at[0])
        self.link.pos = forward_place(self.luft, image, 1) + 1
        self.link.ref, self.link.xstrand, self.link.rescued = between(ref, ref + 1), REANCHORED, True
        return 0


cdef bint matches_primary(Route route, int64_t start, Alleles alleles) noexcept:
    """Whether the Primary reference has REF there, as far as that can be told."""
    cdef Text ref = alleles.own[0]
    if start < 0 or start + ref.size > route.primary.length:
        return False
    cdef Py_ssize_t i
    cdef char base
    for i in range(0 if route.primary.bases == NULL or has_placeholder(alleles) else ref.size):
        base = base_at(&route.primary, start + i)
        if base != upper(ref.at[i]) and not code_stands_for(base, upper(ref.at[i])):
            return False
    return True


cdef inline bint has_placeholder(Alleles alleles) noexcept:
    """Whether REF is the N that callers of structural variants write for a base they did not look up."""
    if alleles.has_alt_bases or not (alleles.has_symbol or alleles.has_breakend):
        return False
    return alleles.own[0].size == 1 and upper(alleles.own[0].at[0]) == c"N"


cdef inline bint is_complex(Alleles alleles) noexcept:
    return alleles.own[0].size > 1 and alleles.longest_alt > 1


cdef inline char spliced(Text bases, int64_t offset, int64_t size, Text allele, int64_t place) noexcept:
    """One base of what `bases` become when the allele replaces `size` of them at `offset`."""
    if place < offset:
        return bases.at[place]
    if place < offset + allele.size:
        return upper(allele.at[place - offset])
    return bases.at[place - allele.size + size]


cdef bint code_stands_for(char code, char base) noexcept:
    """Whether an IUPAC code other than N includes the base."""
    cdef const char* codes = b""
    if base == c"A":
        codes = b"RWMDHV"
    elif base == c"C":
        codes = b"YSMBHV"
    elif base == c"G":
        codes = b"RSKBDV"
    elif base == c"T":
        codes = b"YWKBDHU"
    return code != 0 and strchr(codes, code) != NULL
