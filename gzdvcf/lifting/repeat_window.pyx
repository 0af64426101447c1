"""A record widened through its repeats, so that its alleles can be told apart in the Luft reference."""

cimport cython

from gzdvcf.buffers.buffer cimport room
from gzdvcf.buffers.slices cimport between, end_of
from gzdvcf.dvcf.rendering.alleles cimport is_spelled_out
from gzdvcf.dvcf.rendering.bases cimport same_letters, upper
from gzdvcf.lifting.route cimport base_at, block_before, copy_bases, gap_start, image_of


@cython.final
cdef class Window:
    """A stretch of Primary around one record at a time, and what Luft has between its ends."""

    def __cinit__(self, Alleles alleles not None):
        self.alleles = alleles
        self.flank_bases = Buffer()
        self.luft_bases = Buffer()

    cdef void open(self, Route route, int64_t ref_start) noexcept:
        self.sequence, self.shift = &route.primary, 0
        self.widen(route, ref_start)

    cdef void open_in_luft(self, Route route, int64_t ref_start, const Block* block) noexcept:
        """As `open`, taking Luft's bases for Primary's. That is sound only within the block."""
        self.sequence, self.shift = &route.targets[block.chain], block.luft_start - block.start
        self.widen(route, ref_start)

    cdef void open_on_ref(self, Route route, int64_t ref_start) noexcept:
        """Take REF alone for the window."""
        self.route = route
        self.start = self.ref_start = ref_start
        self.end = self.ref_end = ref_start + self.alleles.own[0].size

    cdef void open_on_site(self, Route route, int64_t ref_start, const Site* site) noexcept:
        """Take a mapped site for the window, whatever repeats lie beyond it."""
        self.open_on_ref(route, ref_start)
        self.start, self.end = site.start, site.end
        self.first_block, self.last_block = site.first_block, site.last_block
        self.luft_start = image_of(site.first_block, site.start)

    cdef Site narrowed(self) noexcept:
        """The least that a mapped window's record must take in: its REF, and the gaps in the window."""
        cdef Site site = Site(self.ref_start, self.ref_end, self.first_block, self.last_block, False)
        if self.first_block != self.last_block:
            site.start = min(site.start, gap_start(self.first_block))
            site.end = max(site.end, self.last_block.start)
        return site

    cdef void widen(self, Route route, int64_t ref_start) noexcept:
        """Widen until no allele is a prefix or a suffix of another, or the contig ends."""
        cdef const Text* own = self.alleles.own
        cdef Py_ssize_t i, j
        self.open_on_ref(route, ref_start)
        for i in range(0 if self.alleles.one_length else self.alleles.count):
            for j in range(self.alleles.count):
                if own[i].size >= own[j].size or not (is_spelled_out(own[i]) and is_spelled_out(own[j])):
                    continue
                if same_letters(own[i].at, own[j].at, own[i].size):
                    self.end = max(self.end, self.ref_end + self.repeats(own[i], own[j], 1))
                if same_letters(own[i].at, end_of(own[j]) - own[i].size, own[i].size):
                    self.start = min(self.start, self.ref_start - self.repeats(own[i], own[j], -1))

    cdef int64_t repeats(self, Text shorter, Text longer, int direction) noexcept:
        """How many bases in that direction it takes for the two alleles to differ."""
        cdef int64_t period = longer.size - shorter.size, taken = 0, phase = 0
        cdef int64_t place = self.ref_end if direction > 0 else self.ref_start - 1
        place += self.shift
        cdef const char* payload = longer.at + shorter.size if direction > 0 else longer.at + period - 1
        while 0 <= place < self.sequence.length:
            taken += 1
            if base_at(self.sequence, place) != upper(payload[direction * phase]):
                break
            place += direction
            phase = phase + 1 if phase + 1 < period else 0
        return taken

    cdef bint map_flanks(self, Py_ssize_t near, int64_t reach) noexcept:
        """Find the least window, up to `reach` bases wider on each side, whose two ends lie in one chain."""
        cdef Route route = self.route
        cdef Py_ssize_t left = block_before(route, self.start, near)
        cdef Py_ssize_t right, nearest_right = block_before(route, self.end - 1, near)
        if nearest_right < 0 or route.blocks[nearest_right].end < self.end:
            nearest_right += 1
        cdef int64_t start, end, best_start = 0, best_end = -1
        while left >= 0 and route.blocks[left].end > self.start - reach:
            start = min(self.start, route.blocks[left].end - 1)
            right = nearest_right
            while right < route.block_count and route.blocks[right].start < self.end + reach:
                end = max(self.end, route.blocks[right].start + 1)
                if route.blocks[right].chain == route.blocks[left].chain:
                    if best_end < 0 or end - start < best_end - best_start:
                        best_start, best_end = start, end
                        self.first_block, self.last_block = &route.blocks[left], &route.blocks[right]
                    break
                right += 1
            left -= 1
        if best_end < 0 or route.targets[self.first_block.chain].bases == NULL:
            return False
        self.start, self.end = best_start, best_end
        self.luft_start = image_of(self.first_block, self.start)
        return True

    cdef int64_t luft_size(self) noexcept:
        return image_of(self.last_block, self.end) - self.luft_start

    cdef int read(self) except -1:
        """Fetch the bases of a mapped window from both references."""
        cdef char* bases = room(self.flank_bases, self.end - self.start)
        if self.end - self.start > self.ref_end - self.ref_start:
            copy_bases(bases, &self.route.primary, self.start, self.end - self.start)
        self.left = between(bases, bases + (self.ref_start - self.start))
        self.right = between(bases + (self.ref_end - self.start), bases + (self.end - self.start))
        bases = room(self.luft_bases, self.luft_size())
        copy_bases(bases, &self.route.targets[self.first_block.chain], self.luft_start, self.luft_size())
        self.luft = between(bases, bases + self.luft_size())
        return 0

    cdef Py_ssize_t differences(self, Text allele) noexcept:
        """How many bases of the flanks differ, if Luft has the allele and flanks as long. Else -1."""
        if self.luft.size != self.left.size + allele.size + self.right.size:
            return -1
        if not same_letters(self.luft.at + self.left.size, allele.at, allele.size):
            return -1
        cdef const char* right = end_of(self.luft) - self.right.size
        cdef Py_ssize_t i, count = 0
        for i in range(self.left.size):
            count += self.luft.at[i] != self.left.at[i]
        for i in range(self.right.size):
            count += right[i] != self.right.at[i]
        return count
