"""A worker's share of joining and filling: from a portion of the source, the lines that are to be lifted."""

from gzdvcf import limits
from gzdvcf.buffers.row_indices import first_rows
from gzdvcf.buffers.utf8 import to_text
from gzdvcf.columns import block_sizes
from gzdvcf.errors import LimitError
from gzdvcf.lifting.preparing.joiner import Joiner
from gzdvcf.lifting.preparing.portion import CallsSoFar
from gzdvcf.lifting.preparing.safe_cuts import contig_runs
from gzdvcf.vcf.loci import scan_loci

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from gzdvcf.buffers.buffer cimport Buffer, append, append_byte, room
from gzdvcf.buffers.digits cimport put_number
from gzdvcf.buffers.lines cimport Lines, end_line, line_count, line_end, line_start
from gzdvcf.buffers.slices cimport between, contents, put
from gzdvcf.container.row_kinds cimport KEPT, MADE, REPLACED
from gzdvcf.dvcf.rendering.alleles cimport Alleles
from gzdvcf.lifting.locator cimport matches_primary
from gzdvcf.lifting.preparing.block_cutter cimport cut_block, put_piece
from gzdvcf.lifting.preparing.reference_calls cimport ReferenceCalls
from gzdvcf.lifting.preparing.row_classes cimport REFERENCE, VARIANT, RowClass, classify
from gzdvcf.lifting.preparing.site_finder cimport Found, SiteFinder, has_record
from gzdvcf.lifting.route cimport Route, Sequence, copy_bases, image_of
from gzdvcf.lifting.site cimport Site
from gzdvcf.vcf.loci cimport Loci, locus_at
from gzdvcf.vcf.record cimport Record, record_at

cdef size_t MOST_MADE_BYTES = limits.MAX_BLOCK_BYTES // 2


@cython.final
cdef class Prepared:
    """The lines of one block: those to lift, and what it takes to get the source back from them."""

    cdef readonly Lines lines
    # For each of those, the Site that it must take in. Its blocks are NULL if the lift is to decide.
    cdef readonly Buffer sites
    cdef readonly Lines replaced
    # For each kept, made and replaced line in turn.
    cdef readonly bytes roles
    cdef readonly Lines source
    # It leaves out a last newline that the input lacked.
    cdef readonly Py_ssize_t source_bytes
    cdef readonly dict territories
    cdef readonly bint is_filled
    cdef readonly Py_ssize_t filled, joined, reference_rows


def prepare(settings, portion, find_route, fill, Py_ssize_t block_bytes):
    """Yield a portion's blocks. The routes that `find_route` gives must outlive them."""
    cdef Preparer preparer = Preparer(settings, portion, fill, block_bytes)
    cdef Py_ssize_t first, stop
    before, runs = portion.before, contig_runs(preparer.loci)
    for name, first, stop in runs:
        route = find_route(to_text(name))
        if type(route) is Route:
            while not preparer.pass_lines(first):
                yield preparer.finish_block()
            following = portion.following if stop == line_count(preparer.source) else b""
            preparer.open_contig(name, route, stop, before, following)
            while not preparer.advance():
                yield preparer.finish_block()
            route.release_pages()
        before = CallsSoFar()
    while not preparer.pass_lines(line_count(preparer.source)):
        yield preparer.finish_block()
    if preparer.entries.size:
        yield preparer.finish_block()


cdef struct Entry:
    Site site
    # In the source, or among the made lines.
    int32_t row
    uint8_t role


@cython.final
@cython.internal
cdef class Preparer:
    """Walks a portion's rows and sites together. A site is dealt with once all its rows have been met."""

    cdef Lines source
    cdef Py_ssize_t source_bytes
    cdef Loci loci
    cdef dict territories
    cdef object joiner
    cdef SiteFinder finder
    cdef Alleles alleles
    cdef bint fills, tiles
    cdef Py_ssize_t samples, block_bytes, most_lines
    # The contig at hand: its next row and site, and the rows that `calls` has been shown.
    cdef Route route
    cdef Buffer contig
    cdef Py_ssize_t row, stop, next_site, shown
    cdef ReferenceCalls calls
    cdef Lines following
    # The entries of the open site's rows, and the rows of the blocks that reach it.
    cdef list members, open_blocks
    # The block at hand.
    cdef Buffer entries
    cdef Lines made
    cdef Py_ssize_t first_row, lifted, filled, joined, reference_rows
    cdef Buffer pieces, scratch

    def __cinit__(self, settings, portion, fill, Py_ssize_t block_bytes):
        self.source_bytes = len(portion.text)
        self.source = Lines(memoryview(portion.text))
        self.loci, self.territories = scan_loci(self.source), portion.territories
        self.joiner, self.finder, self.alleles = Joiner(settings), SiteFinder(fill), Alleles()
        self.fills = fill is not None
        self.tiles = self.fills and (self.finder.needs_cover or self.joiner.is_gvcf)
        self.samples = len(settings.header.samples)
        self.block_bytes, self.most_lines = block_bytes, block_sizes.MAX_BLOCK_LINES
        self.members, self.entries, self.made = [], Buffer(), Lines()
        self.contig, self.pieces, self.scratch = Buffer(), Buffer(), Buffer()

    cdef bint pass_lines(self, Py_ssize_t stop) except -1:
        """Keep the lines before `stop` as they are. False if the block is full first."""
        while self.row < stop:
            if self.lifted >= self.most_lines:
                return False
            self.add_entry(self.row, KEPT)
            self.row += 1
        return True

    cdef int open_contig(self, bytes name, Route route, Py_ssize_t stop, before, following) except -1:
        """Take up the contig whose first row is the next."""
        self.route, self.stop, self.shown, self.next_site, self.open_blocks = route, stop, self.row, 0, []
        self.contig.size = 0
        self.contig.extend(name)
        self.calls, self.following = ReferenceCalls(self.samples, before), Lines(following)
        return self.finder.find(route, self.source, self.loci, self.row, stop, self.territories[name])

    cdef bint advance(self) except -1:
        """Go on to the contig's end. False if the block is full first."""
        cdef Record record
        cdef const Found* found
        cdef const Found* last = self.finder.sites + self.finder.count
        while self.row < self.stop or self.next_site < self.finder.count:
            if self.lifted and not self.members and self.is_full():
                return False
            found = self.finder.sites + self.next_site
            if self.row < self.stop and not record_at(&record, self.source, self.row):
                self.add_entry(self.row, KEPT)
                self.row += 1
            elif self.row == self.stop or (found < last and found.site.end < record.pos):
                self.close_site(found)
                self.next_site += 1
            else:
                self.add_row(&record)
                self.row += 1
        return True

    cdef inline bint is_full(self) noexcept:
        """A portion is about a block's worth of text, so only what is made of it needs a bound."""
        return <Py_ssize_t>self.made.text.size > self.block_bytes or self.lifted >= self.most_lines

    cdef Entry* add_entry(self, Py_ssize_t row, uint8_t role) except NULL:
        cdef Entry* entry = <Entry*>room(self.entries, sizeof(Entry))
        self.entries.size += sizeof(Entry)
        entry.site, entry.row, entry.role = Site(0, 0, NULL, NULL, False), row, role
        self.lifted += role != REPLACED
        return entry

    cdef Entry* end_made_line(self) except NULL:
        end_line(self.made)
        if self.made.text.size > MOST_MADE_BYTES:
            raise LimitError("a reference block is too long to be cut for so many samples")
        return self.add_entry(line_count(self.made) - 1, MADE)

    cdef int add_row(self, const Record* record) except -1:
        cdef RowClass kind = classify(self.alleles, record)
        cdef int64_t start = record.pos - 1, end = locus_at(self.loci, self.row).end
        cdef const Found* found
        cdef Entry* entry = self.add_entry(self.row, KEPT)
        if kind == VARIANT:
            found = &self.finder.sites[self.next_site]
            if has_record(found):
                self.members.append(self.entries.size // sizeof(Entry) - 1)
            elif found.is_sound and self.fills and not self.alleles.one_length:
                # Any difference in its repeats has a record of its own.
                entry.site = Site(
                    start, start + record.ref.size, found.site.first_block, found.site.last_block, self.tiles
                )
        elif kind == REFERENCE and self.fills and end <= self.route.primary.length:
            if matches_primary(self.route, start, self.alleles):
                self.reference_rows += 1
                self.cut_row(entry, record, start, end)
        return 0

    cdef int cut_row(self, Entry* entry, const Record* record, int64_t start, int64_t end) except -1:
        """Replace a reference block with its pieces, unless it is one."""
        cdef const Found* sites = self.finder.sites
        cut_block(self.pieces, self.route, start, end, sites + self.next_site, sites + self.finder.count)
        cdef const int64_t* bounds = <const int64_t*>self.pieces.data
        cdef Py_ssize_t i, count = self.pieces.size // sizeof(int64_t)
        if count == 2 and bounds[0] == start and bounds[1] == end:
            return 0
        entry.role = REPLACED
        self.lifted -= 1
        self.open_blocks.append((start, end, self.source[self.row]))
        for i in range(0, count, 2):
            put_piece(self.made.text, record, self.route, bounds[i], bounds[i + 1])
            self.end_made_line()
        return 0

    cdef int close_site(self, const Found* found) except -1:
        """Give a site its record: a row of the source as it is, its rows joined, or a new one."""
        cdef Site site = found.site
        cdef Entry* entries = <Entry*>self.entries.data
        if not has_record(found):
            return 0
        site.keeps_span = self.tiles
        if self.route.primary.bases == NULL:
            site.first_block = NULL
        if self.open_blocks:
            self.open_blocks = [block for block in self.open_blocks if block[1] > site.start]
        if not (self.members or self.open_blocks):
            self.put_filled(&site)
            self.filled += 1
        elif not self.members:
            self.scratch.size = 0
            self.put_both_alleles(self.scratch, &site)
            ref, alt = bytes(self.scratch).split()
            self.made.text.extend(self.joiner.fill(self.open_blocks, site.start, ref, alt))
            self.filled += 1
        elif len(self.members) == 1 and not self.leaves_blocks_out(&site):
            entries[<Py_ssize_t>self.members.pop()].site = site
            return 0
        elif not self.put_joined(&site):
            return 0
        self.end_made_line().site = site
        return 0

    cdef bint leaves_blocks_out(self, const Site* site) except -1:
        """Whether the site took bases from reference blocks that its one row does not cover."""
        cdef Py_ssize_t row = (<Entry*>self.entries.data)[<Py_ssize_t>self.members[0]].row
        cdef int64_t size = locus_at(self.loci, row).end - locus_at(self.loci, row).pos + 1
        return len(self.open_blocks) > 0 and size < site.end - site.start

    cdef bint put_joined(self, const Site* site) except -1:
        """Write the open site's rows as one, in their place. False if they cannot be joined."""
        cdef Entry* entries = <Entry*>self.entries.data
        cdef Py_ssize_t member
        members, self.members = self.members, []
        self.scratch.size = 0
        if self.route.primary.bases != NULL:
            put_bases(self.scratch, &self.route.primary, site.start, site.end)
        rows = [self.source[entries[member].row] for member in members]
        line = self.joiner.join(rows, self.open_blocks, site.start, bytes(self.scratch))
        if line is None:
            return False
        for member in members:
            entries[member].role = REPLACED
        self.lifted -= len(members)
        self.joined += len(members) if len(members) > 1 else 0
        self.made.text.extend(line)
        return True

    cdef int put_filled(self, const Site* site) except -1:
        """Write a record in which the samples have Primary's allele, and Luft's is the ALT."""
        cdef Buffer out = self.made.text
        cdef Record following
        cdef bint is_followed = self.row < self.stop and record_at(&following, self.source, self.row)
        if not is_followed and line_count(self.following):
            is_followed = record_at(&following, self.following, 0)
        self.calls.pass_rows(self.source, self.loci, self.shown, self.row)
        self.shown, self.scratch.size = self.row, 0
        called = self.calls.put(self.scratch, site.start, site.end, &following if is_followed else NULL)
        put(out, contents(self.contig))
        append_byte(out, c"\t")
        put_number(out, site.start + 1)
        append(out, b"\t.\t", 3)
        self.put_both_alleles(out, site)
        out.extend(self.joiner.filled_columns(called))
        put(out, contents(self.scratch))
        return append_byte(out, c"\n")

    cdef int put_both_alleles(self, Buffer out, const Site* site) except -1:
        """Write the site as Primary has it, a tab, and the site as Luft has it along the same strand."""
        put_bases(out, &self.route.primary, site.start, site.end)
        append_byte(out, c"\t")
        cdef const Sequence* luft = &self.route.targets[site.first_block.chain]
        cdef int64_t start = image_of(site.first_block, site.start)
        return put_bases(out, luft, start, image_of(site.last_block, site.end))

    cdef Prepared finish_block(self):
        cdef Prepared block = Prepared()
        cdef const Entry* entries = <const Entry*>self.entries.data
        cdef Buffer roles = Buffer()
        cdef Lines origin, target
        cdef Py_ssize_t i
        block.lines, block.replaced, block.sites = Lines(), Lines(), Buffer()
        for i in range(<Py_ssize_t>(self.entries.size // sizeof(Entry))):
            origin = self.made if entries[i].role == MADE else self.source
            target = block.replaced if entries[i].role == REPLACED else block.lines
            put(target.text, between(line_start(origin, entries[i].row), line_end(origin, entries[i].row)))
            end_line(target)
            append_byte(roles, entries[i].role)
            if entries[i].role != REPLACED:
                append(block.sites, &entries[i].site, sizeof(Site))
        block.source = self.source.take(first_rows(self.row)[self.first_row:])
        block.source_bytes = block.source.text.size
        if self.first_row < self.row == line_count(self.source):
            block.source_bytes -= self.source.text.size - self.source_bytes
        block.roles, block.territories, block.is_filled = bytes(roles), self.territories, self.fills
        block.filled, block.joined, block.reference_rows = self.filled, self.joined, self.reference_rows
        self.entries.size, self.made, self.first_row = 0, Lines(), self.row
        self.lifted = self.filled = self.joined = self.reference_rows = 0
        return block


cdef inline int put_bases(Buffer out, const Sequence* sequence, int64_t start, int64_t end) except -1:
    copy_bases(room(out, end - start), sequence, start, end - start)
    out.size += end - start
    return 0
