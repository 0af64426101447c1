"""Finds the sites of one contig: the stretches that must be lifted as a whole.

Each row claims its REF, and any gap of the chain in its repeats. A fill adds each difference between the
references. Claims that overlap are one site, and sites that do not can be lifted apart.
"""

from gzdvcf.lifting.preparing.portion import ALL, BLOCKS, NO_END

cimport cython
from libc.stdlib cimport qsort

from gzdvcf.buffers.buffer cimport append, append_int64
from gzdvcf.dvcf.rendering.bases cimport upper
from gzdvcf.lifting.differences cimport end_of_run, has_small_gap, is_unmasked
from gzdvcf.lifting.inputs.chain cimport Block
from gzdvcf.lifting.locator cimport matches_primary
from gzdvcf.lifting.preparing.row_classes cimport APART, VARIANT, RowClass, classify, reach_of
from gzdvcf.lifting.rescue cimport MOST_NEW_BASES, REACH
from gzdvcf.lifting.route cimport Sequence, base_at, block_at, block_before, gap_start, image_of, is_shadowed
from gzdvcf.vcf.calls cimport has_calls
from gzdvcf.vcf.loci cimport locus_at
from gzdvcf.vcf.record cimport record_at

cdef enum:
    # The pages of the references are let go after each scan of so many bases.
    SCANNED_AT_ONCE = 1 << 24


@cython.final
cdef class SiteFinder:
    """`fill` is the value of --fill, or None."""

    def __cinit__(self, fill):
        self.fill, self.needs_cover, self.alleles = fill, fill == BLOCKS, Alleles()
        self.window = Window(self.alleles)
        self.table, self.covered = Buffer(), Buffer()

    cdef int find(
        self, Route route, Lines lines, Loci loci, Py_ssize_t first, Py_ssize_t stop, territory
    ) except -1:
        """Set `sites` for some rows, which are all that the territory has."""
        cdef Record record
        cdef RowClass kind
        cdef Py_ssize_t row, i
        cdef int64_t start = territory.start, end = territory.end, first_start = -1, reach = 0, row_end
        self.route, self.table.size, self.covered.size = route, 0, 0
        for row in range(first, stop):
            if not record_at(&record, lines, row):
                continue
            kind = classify(self.alleles, &record)
            row_end = reach_of(kind, &record, locus_at(loci, row))
            first_start, reach = record.pos - 1 if first_start < 0 else first_start, max(reach, row_end)
            if kind == VARIANT:
                self.add_row(&record, locus_at(loci, row), start, end)
            if self.needs_cover and kind != APART and has_calls(record.samples):
                if matches_primary(route, record.pos - 1, self.alleles):
                    self.cover(record.pos - 1, row_end)
        if self.fill == ALL:
            self.cover(max(first_start, 0), reach if end == NO_END else end)
        elif not self.needs_cover:
            self.covered.extend(territory.callable.tobytes())
        cdef const int64_t* bounds = <const int64_t*>self.covered.data
        for i in range(0, <Py_ssize_t>(self.covered.size // sizeof(int64_t)), 2):
            self.add_differences(bounds[i], bounds[i + 1])
        self.merge()
        return 0

    cdef int add_row(self, const Record* record, const Locus* locus, int64_t start, int64_t end) except -1:
        """Add the claim of a row whose alleles were read. It takes in no gap beyond `start` and `end`."""
        cdef Alleles alleles = self.alleles
        cdef Route route = self.route
        cdef int64_t i, place = record.pos - 1, ref_end = place + max(record.ref.size, 1)
        self.near = block_before(route, place, self.near)
        cdef Site own = Site(
            place, ref_end, block_at(route, place, self.near), block_at(route, ref_end - 1, self.near), False
        )
        cdef Found found = Found(own, alleles.longest_alt, False, True)
        if alleles.is_readable and not (alleles.has_symbol or alleles.has_breakend) and locus.end == ref_end:
            found.is_sound = matches_primary(route, place, alleles)
            found.is_sound &= self.fill is None or has_calls(record.samples)
            found.is_sound &= not is_shadowed(route, place, ref_end, False, False)
        cdef bint is_in_a_block = own.first_block != NULL and own.first_block == own.last_block
        if route.primary.bases == NULL:
            found.is_sound &= is_in_a_block
        elif found.is_sound and not (is_in_a_block and alleles.one_length):
            self.window.open(route, place)
            if self.window.map_flanks(self.near, REACH):
                own = self.window.narrowed()
                if start <= own.start and own.end <= end and self.can_lift(&own, alleles.longest_alt):
                    found.site = own
        if found.is_sound and is_in_a_block and found.site.first_block == found.site.last_block:
            found.differs = False
            for i in range(record.ref.size):
                found.differs |= upper(record.ref.at[i]) != base_at(
                    &route.targets[found.site.first_block.chain], image_of(found.site.first_block, place + i)
                )
        return append(self.table, &found, sizeof(found))

    cdef int cover(self, int64_t start, int64_t end) except -1:
        """Add to the intervals that are to be filled. They come in order."""
        cdef int64_t* last_end = <int64_t*>(self.covered.data + self.covered.size) - 1
        if self.covered.size and start <= last_end[0]:
            last_end[0] = max(last_end[0], end)
            return 0
        append_int64(self.covered, start)
        return append_int64(self.covered, end)

    cdef int add_differences(self, int64_t start, int64_t end) except -1:
        """Add the substitutions and the gaps that lie wholly in an interval."""
        cdef Route route = self.route
        cdef Py_ssize_t number = max(block_before(route, start, -1) - 1, 0)
        cdef const Block* block
        cdef int64_t place, stop, step, released = start
        while number < route.block_count and route.blocks[number].start < end:
            block = &route.blocks[number]
            place, stop = max(block.start, start), min(block.end, end)
            if route.targets[block.chain].bases == NULL:
                place = stop
            elif has_small_gap(route, number) and start <= gap_start(block) and block[1].start <= end:
                self.add_difference(Site(gap_start(block), block[1].start, block, block + 1, False))
            while place < stop:
                step = min(stop, place + SCANNED_AT_ONCE)
                place = end_of_run(route, block, place, step, True)
                if place < step:
                    self.add_difference(Site(place, place + 1, block, block, False))
                    place += 1
                if place - released >= SCANNED_AT_ONCE:
                    released = place
                    route.release_pages()
            number += 1
        return 0

    cdef int add_difference(self, Site site) except -1:
        cdef Found found = Found(site, 0, True, True)
        if not (self.can_lift(&site, 0) and is_unmasked(&self.route.primary, site.start, site.end)):
            return 0
        cdef int64_t size = image_of(site.last_block, site.end) - image_of(site.first_block, site.start)
        if size == site.end - site.start and site.first_block != site.last_block:
            # A chain may leave out bases that are the same.
            if end_of_run(self.route, site.first_block, site.start, site.end, True) == site.end:
                return 0
        return append(self.table, &found, sizeof(found))

    cdef void merge(self) noexcept:
        """Sort the claims, and make one site of those that overlap."""
        cdef Py_ssize_t i, claims = self.table.size // sizeof(Found)
        cdef Found* last = NULL
        cdef Found claim
        self.sites, self.count = <Found*>self.table.data, 0
        qsort(self.sites, claims, sizeof(Found), compare_starts)
        for i in range(claims):
            claim = self.sites[i]
            if last == NULL or last.site.end <= claim.site.start:
                last = &self.sites[self.count]
                last[0] = claim
                self.count += 1
                continue
            if claim.site.start == last.site.start and last.site.first_block == NULL:
                last.site.first_block = claim.site.first_block
            if claim.site.end > last.site.end:
                last.site.end, last.site.last_block = claim.site.end, claim.site.last_block
            elif claim.site.end == last.site.end and claim.site.last_block > last.site.last_block:
                # It takes in the gap at its end, or is the first to have a block there.
                last.site.last_block = claim.site.last_block
            last.longest_alt = max(last.longest_alt, claim.longest_alt)
            last.is_sound &= claim.is_sound
            last.differs |= claim.differs
        for i in range(self.count):
            last = &self.sites[i]
            if last.is_sound and last.differs:
                last.is_sound = self.can_lift(&last.site, last.longest_alt)

    cdef bint can_lift(self, const Site* site, int64_t longest_alt) noexcept:
        """Whether one chain takes the site to plain bases, which are its own and not too many."""
        if site.first_block == NULL or site.last_block == NULL:
            return False
        cdef bint gap_before = site.start == site.first_block.end
        cdef bint gap_after = site.end == site.last_block.start
        if site.first_block.chain != site.last_block.chain or is_shadowed(
            self.route, site.start, site.end, gap_before, gap_after
        ):
            return False
        cdef const Sequence* luft = &self.route.targets[site.first_block.chain]
        cdef int64_t start = image_of(site.first_block, site.start), end = image_of(site.last_block, site.end)
        if not 0 < end - start <= site.end - site.start + longest_alt + MOST_NEW_BASES:
            return False
        if site.first_block != site.last_block and not is_unmasked(&self.route.primary, site.start, site.end):
            return False
        return is_unmasked(luft, start, end)


cdef int compare_starts(const void* one, const void* other) noexcept nogil:
    cdef int64_t first = (<const Found*>one).site.start, second = (<const Found*>other).site.start
    return (first > second) - (first < second)
