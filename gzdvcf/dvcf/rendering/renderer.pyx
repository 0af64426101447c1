"""From stored lines and their marks, the lines of either rendition, or those of the input."""

from gzdvcf import limits
from gzdvcf.dvcf import constants, statuses
from gzdvcf.dvcf.fields import rules
from gzdvcf.dvcf.rendering.overrides import carried_values, mirrored
from gzdvcf.errors import DamagedArchiveError, LimitError

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from gzdvcf.buffers.buffer cimport Buffer, append, append_byte, room
from gzdvcf.buffers.digits cimport NUMBER_BYTES, copy_number
from gzdvcf.buffers.lines cimport Lines, end_line, line_count, line_end, line_start
from gzdvcf.buffers.slices cimport Text, as_bytes, between, contents, copy, end_of, hold, no_text, put, same
from gzdvcf.codecs.varint cimport require
from gzdvcf.container.row_kinds cimport BLANK, LUFT, LUFT_ONLY, MAIN, MALFORMED, PRIMARY, System, only_in
from gzdvcf.dvcf.fields.tag_table cimport TagTable
from gzdvcf.dvcf.ingest.line_patch cimport put_patched
from gzdvcf.dvcf.marks cimport (
    CHANGES, KIND_BITS, RESPELLED, Extra, Mark, Marks, extra_of, is_dual, kind_of, mark_at, mark_count,
    name_at, read_link, text_of,
)
from gzdvcf.dvcf.rendering.alleles cimport NEW_ALLELE, SAME_STRUCTURAL, Alleles
from gzdvcf.dvcf.rendering.cross_renderer cimport CrossRenderer, move_record
from gzdvcf.dvcf.rendering.link cimport Link
from gzdvcf.vcf.record cimport Record, close_record, open_record, record_at, trimmed_line

cdef enum:
    # Seldom do the tags add more to a line than this, and a share of its length for long alleles.
    TAG_BYTES = 64
    ALLELE_SHARE = 16

# The INFO items that a rendition adds, in their order.
cdef enum:
    RESCUED_ITEM, CARRIED_ITEM, VALUES_ITEM, LINK_ITEM, REJECTION_ITEM, STATUS_ITEM, ITEMS


def render(settings, Lines lines not None, Marks marks not None, view, allocate=Buffer):
    """The rendition's line for each row. Those that the header holds have their prefix, and blanks stay.

    `allocate` gives the empty buffer for the text.
    """
    return Renderer(settings, lines, marks, view, False).render(allocate)


def restore(settings, Lines lines not None, Marks marks, allocate=Buffer):
    """The lines as the input had them."""
    if settings.given is None:
        return patched(lines, marks) if marks is not None and marks.has_patches() else lines
    require(marks is not None, "a rendition's lines lack their marks")
    return Renderer(settings, lines, marks, constants.View(settings.given), True).render(allocate)


cdef Lines patched(Lines lines, Marks marks):
    """A source's lines, with the spaces that they had at their ends."""
    cdef Lines given = Lines()
    cdef const Extra* extra
    cdef Py_ssize_t row
    require(line_count(lines) == mark_count(marks), "marks and lines differ in number")
    for row in range(line_count(lines)):
        extra = extra_of(marks, mark_at(marks, row))
        patch = no_text() if extra == NULL else text_of(marks, extra.patch)
        put_patched(given.text, between(line_start(lines, row), line_end(lines, row)), patch)
        end_line(given)
    return given


def added_values(settings, Lines sites not None, Marks marks not None, view, str tag):
    """One of the view's `added_tags` as a column: a value for each record, and the rows that have one.

    The stored `sites` need no INFO values and no samples.
    """
    cdef Renderer renderer = Renderer(settings, sites, marks, view, False)
    cdef int item = renderer.tags.index(tag)
    cdef Lines values = Lines()
    cdef Buffer rows = Buffer()
    cdef int32_t row
    for row in range(line_count(sites)):
        renderer.read(row)
        renderer.find_items(mark_at(marks, row), False)
        if renderer.values[item].size:
            put(values.text, renderer.values[item])
            append(rows, &row, sizeof(row))
        append_byte(values.text, c"\n")
        end_line(values)
    return values, rows


@cython.final
@cython.internal
cdef class Renderer:
    """Prints stored lines in one view, or with `restores`, as the input had them."""

    cdef Lines lines
    cdef Marks marks
    cdef CrossRenderer forth, back
    cdef System system
    cdef bint is_tagged, shows_status, shows_columns, adds_only_links, restores
    cdef list tags, owner
    cdef Text keys[ITEMS]
    # These two go by the kind of row.
    cdef Text rejection_keys[LUFT_ONLY + 1]
    cdef Text prefixes[MALFORMED + 1]
    cdef Text statuses[NEW_ALLELE + 1]
    # The row at hand, and the value of each item that it gains.
    cdef Record stored
    cdef Link link
    cdef Text values[ITEMS]
    cdef Buffer count, carried, carried_values, link_value, items
    # The last contig that a link named, and its escaped form. Rows come in long runs of one contig.
    cdef Buffer contig, escaped_contig

    def __cinit__(self, settings, Lines lines, Marks marks, view, bint restores):
        require(line_count(lines) == mark_count(marks), "marks and lines differ in number")
        known = marks.rules | settings.rules
        cdef TagTable tags = TagTable(lambda key: known.get(key, rules.INERT))
        self.lines, self.marks, self.owner = lines, marks, []
        self.forth, self.back = CrossRenderer(tags, LUFT), CrossRenderer(tags, PRIMARY)
        self.system, self.is_tagged = view.system, not view.single_coord
        self.shows_status, self.shows_columns, self.restores = view.show_ostatus, view.show_dvcf, restores
        self.adds_only_links = self.is_tagged and not (self.shows_status or self.shows_columns)
        self.count, self.carried, self.link_value = Buffer(NUMBER_BYTES), Buffer(), Buffer()
        self.items, self.contig, self.escaped_contig = Buffer(), Buffer(), Buffer()
        own = constants.TAGS[view.system]
        self.carried_values = Buffer()
        self.tags = [
            constants.RESCUED_TAG, own.carried, own.values, own.link, own.rejection, constants.STATUS_TAG
        ]
        for place, tag in enumerate(self.tags):
            self.keys[place] = hold(self.owner, f"{tag}=".encode())
        for system, theirs in constants.TAGS.items():
            self.rejection_keys[only_in(system)] = hold(self.owner, f"{theirs.rejection}=".encode())
        for prefix in reversed(constants.HELD_PREFIXES):
            self.prefixes[constants.HELD_KINDS[prefix]] = hold(self.owner, prefix)
        for place, status in enumerate(statuses.DUAL_STATUSES):
            self.statuses[place] = hold(self.owner, status.encode())

    def render(self, allocate):
        cdef Lines lines = self.lines
        cdef size_t growth = TAG_BYTES * line_count(lines) + lines.text.size // ALLELE_SHARE
        cdef Lines rendered = Lines(allocate(lines.text.size + growth))
        cdef Buffer out = rendered.text, unpatched = Buffer()
        cdef size_t most = 4 * <size_t>limits.MAX_BLOCK_BYTES
        cdef const Extra* extra
        cdef Py_ssize_t row
        room(rendered.bounds, lines.bounds.size)
        for row in range(line_count(lines)):
            extra = extra_of(self.marks, mark_at(self.marks, row)) if self.restores else NULL
            if extra == NULL:
                self.put_row(out, row, 0)
            else:
                unpatched.size = 0
                self.put_row(unpatched, row, extra.tail)
                put_patched(out, contents(unpatched), text_of(self.marks, extra.patch))
            end_line(rendered)
            if out.size > most:
                raise LimitError(f"a block grows past {most:,} bytes when it is rendered.")
        return rendered

    cdef int put_row(self, Buffer out, Py_ssize_t row, int64_t tail) except -1:
        """Write a row's line, with the added items in front of the last `tail` of its INFO."""
        cdef const Mark* mark = mark_at(self.marks, row)
        cdef int kind = kind_of(mark)
        cdef bint is_held = kind != MAIN and (
            self.marks.were_held if self.restores else kind != only_in(self.system)
        )
        if is_held and kind != BLANK:
            put(out, self.prefixes[kind])
        if kind == MALFORMED:
            put(out, trimmed_line(line_start(self.lines, row), line_end(self.lines, row)))
        if kind >= MALFORMED:
            return append_byte(out, c"\n")
        self.read(row)
        cdef const Record* own = self.cross(mark) if kind == MAIN else &self.stored
        cdef char* at
        cdef bint has_companions = self.link.rescued or self.link.carries or self.link.overrides.size
        if kind == MAIN and self.adds_only_links and not (tail or has_companions):
            # Most rows gain this one item, which can go straight to its place.
            at = copy(open_record(out, own, self.keys[LINK_ITEM].size + self.link_bytes()), own.info)
            at[0] = c";"
            close_record(out, own, self.copy_link(copy(at + (own.info.size > 0), self.keys[LINK_ITEM])))
            return 0
        if self.shows_columns and not is_held:
            append(out, b"BOTH\t" if kind == MAIN else b"LUFT\t" if kind == LUFT_ONLY else b"PRIM\t", 5)
            put(out, self.status_of(mark))
            append_byte(out, c"\t")
        self.find_items(mark, is_held)
        self.items.size = 0
        cdef int item
        for item in range(ITEMS):
            if self.values[item].size:
                put(self.items, self.rejection_keys[kind] if item == REJECTION_ITEM else self.keys[item])
                put(self.items, self.values[item])
                append_byte(self.items, c";")
        return put_record(out, own, contents(self.items), tail)

    cdef inline int read(self, Py_ssize_t row) except -1:
        """Take up a record, and if it is dual, work out its place and its REF in Luft."""
        cdef const Mark* mark = mark_at(self.marks, row)
        cdef CrossRenderer forth = self.forth
        if not record_at(&self.stored, self.lines, row):
            return require(False, "a marked line is no record")
        if not is_dual(mark):
            return 0
        read_link(&self.link, self.marks, mark, self.stored.pos)
        if mark.code & ~CHANGES <= SAME_STRUCTURAL:
            forth.alleles.keep(self.stored.ref)
        else:
            require_crossed(forth.match(&self.stored, &self.link))
        move_record(forth, &self.stored, &self.link)
        forth.other.ref = forth.alleles.other_ref
        return 0

    cdef inline const Record* cross(self, const Mark* mark) except NULL:
        """The dual record at hand, with its fields as this rendition has them."""
        cdef CrossRenderer forth = self.forth
        cdef const Extra* extra = extra_of(self.marks, mark)
        cdef Link back
        if self.system == PRIMARY and not (extra != NULL and extra.flags & RESPELLED):
            return &self.stored
        if mark.code & CHANGES or self.link.carries or self.link.rescued:
            forth.tags.read_info(self.stored.info)
            forth.tags.read_format(self.stored.samples)
            require_crossed(forth.cross(&self.stored, &self.link))
        if self.system == LUFT:
            return &forth.other
        require_crossed(self.back.cross_back(forth, &self.stored, &self.link, &back))
        return &self.back.other

    cdef int find_items(self, const Mark* mark, bint is_held) except -1:
        """Set the `values` of the items that the record at hand gains, and empty the others."""
        cdef Alleles alleles = self.forth.alleles
        cdef char* at
        memset(self.values, 0, sizeof(self.values))
        if self.shows_status and not is_held:
            self.values[STATUS_ITEM] = self.status_of(mark)
        if not is_dual(mark) and (is_held or self.is_tagged):
            self.values[REJECTION_ITEM] = self.status_of(mark)
        if not (is_dual(mark) and self.is_tagged):
            return 0
        if self.link.rescued:
            at = copy_number(self.count.data, alleles.count + (self.system == LUFT) * alleles.order.growth)
            self.values[RESCUED_ITEM] = between(self.count.data, at)
        if self.link.carries:
            self.carried.size = 0
            if self.system == LUFT:
                alleles.put_own_as_carried(self.carried)
            else:
                alleles.put_spelled(self.carried)
            self.values[CARRIED_ITEM] = contents(self.carried)
        if self.link.overrides.size:
            overrides = as_bytes(self.link.overrides)
            overrides = mirrored(overrides) if self.system == LUFT else overrides
            self.carried_values.size = 0
            self.carried_values.extend(carried_values(overrides))
            self.values[VALUES_ITEM] = contents(self.carried_values)
        at = room(self.link_value, self.link_bytes())
        self.values[LINK_ITEM] = between(at, self.copy_link(at))
        return 0

    cdef inline Text status_of(self, const Mark* mark) noexcept:
        if is_dual(mark):
            return self.statuses[mark.code & KIND_BITS]
        return name_at(self.marks.reasons, mark.name)

    cdef inline const Record* linked(self) noexcept:
        """The record at hand in the system that is not printed."""
        return &self.stored if self.system == LUFT else &self.forth.other

    cdef inline Py_ssize_t link_bytes(self) except -1:
        """Get ready for `copy_link`, and give the room that it needs."""
        cdef const Record* other = self.linked()
        if not same(other.contig, contents(self.contig)):
            self.contig.size = self.escaped_contig.size = 0
            put(self.contig, other.contig)
            self.escaped_contig.extend(constants.escape(as_bytes(other.contig)))
        return self.escaped_contig.size + other.ref.size + NUMBER_BYTES + 6

    cdef inline char* copy_link(self, char* at) noexcept:
        at = copy(at, contents(self.escaped_contig))
        at[0] = c","
        at = copy(at + 1, self.linked().digits)
        at[0] = c","
        at = copy(at + 1, self.linked().ref)
        at[0], at[1] = c",", (<const char*>b"-01")[<int>self.link.xstrand]
        return at + 2


cdef inline int require_crossed(str reason) except -1:
    if reason is not None:
        raise DamagedArchiveError(f"a block is damaged: a dual record cannot be rendered ({reason})")
    return 0


cdef inline int put_record(Buffer out, const Record* record, Text items, int64_t tail) except -1:
    """Write the line with `items` in its INFO, in front of the last `tail` that are there."""
    cdef char* at = open_record(out, record, items.size + 1)
    cdef Text before = record.info
    cdef Text behind = no_text()
    if tail and items.size:
        while before.size and tail:
            before.size -= 1
            tail -= before.at[before.size] == c";"
        behind = between(end_of(before) + (tail == 0), end_of(record.info))
    at = copy(at, before)
    if items.size:
        at[0] = c";"
        at = copy(copy(at + (before.size > 0), items), behind) - (behind.size == 0)
    close_record(out, record, at)
    return 0
