"""From stored lines and their marks, the lines of either rendition, or those of the input."""

from gzdvcf import limits
from gzdvcf.dvcf import constants, statuses
from gzdvcf.dvcf.fields import rules
from gzdvcf.errors import DamagedArchiveError, LimitError

cimport cython
from libc.stdint cimport int64_t

from gzdvcf.buffers.buffer cimport Buffer, append, append_byte, room
from gzdvcf.buffers.lines cimport Lines, end_line, line_count, line_end, line_start
from gzdvcf.buffers.slices cimport (
    NUMBER_BYTES, Text, as_bytes, between, contents, copy, end_of, hold, no_text, put, put_number, same,
)
from gzdvcf.codecs.varint cimport Reader, require
from gzdvcf.dvcf.fields.tag_table cimport TagTable
from gzdvcf.dvcf.ingest.line_patch cimport put_patched
from gzdvcf.dvcf.marks cimport (
    BLANK_ROW, CHANGES, KIND_BITS, LUFT_ONLY_ROW, MALFORMED_ROW, PRIMARY_ONLY_ROW, RESPELLED, Extra, Mark,
    Marks, extra_of, is_dual, mark_at, mark_count, name_at, read_link, text_of,
)
from gzdvcf.dvcf.rendering.alleles cimport SAME_STRUCTURAL
from gzdvcf.dvcf.rendering.cross_renderer cimport CrossRenderer, move_record
from gzdvcf.dvcf.rendering.link cimport (
    SAME_STRAND, Link, Record, close_record, open_record, read_record, trimmed_line,
)

cdef enum:
    # Seldom do the tags add more to a line than this, and a share of its length for long alleles.
    TAG_BYTES = 64
    ALLELE_SHARE = 16


def render(settings, Lines lines not None, Marks marks not None, view, allocate=Buffer):
    """A line for each row. Those that the header holds have their prefix, and blank rows stay blank.

    `allocate` gives the empty buffer for the text.
    """
    return Renderer(settings, marks, view, False).render(lines, allocate)


def restore(settings, Lines lines not None, Marks marks, allocate=Buffer):
    """The lines that were given to the intake."""
    if settings.given == "source":
        return lines
    require(marks is not None, "a rendition's lines lack their marks")
    return Renderer(settings, marks, constants.View(settings.given), True).render(lines, allocate)


@cython.internal
cdef class Escaped:
    """A contig's name as a tag has it. Rows come in long runs of one contig, so only the last is kept."""

    cdef Buffer name
    cdef Buffer escaped

    def __cinit__(self):
        self.name = Buffer()
        self.escaped = Buffer()


cdef inline Text escaped_name(Escaped last, Text name) except *:
    if not same(name, contents(last.name)):
        escape_anew(last, name)
    return contents(last.escaped)


cdef int escape_anew(Escaped last, Text name) except -1:
    last.name.size = last.escaped.size = 0
    last.escaped.extend(constants.escape(as_bytes(name)))
    return put(last.name, name)


@cython.final
@cython.internal
cdef class Renderer:
    cdef Marks marks
    cdef CrossRenderer forth
    cdef CrossRenderer back
    cdef bint in_luft
    cdef bint is_tagged
    cdef bint shows_status
    cdef bint shows_columns
    cdef bint adds_only_links
    cdef bint restores
    cdef list owner
    cdef Text link_key, carried_key, rescued_key, status_key
    cdef Text rejection_keys[2]
    # For Primary-only, Luft-only and malformed rows.
    cdef Text prefixes[3]
    cdef Text statuses[PRIMARY_ONLY_ROW]
    cdef Escaped contig
    # The INFO items that the row at hand gains, each followed by a semicolon.
    cdef Buffer items

    def __cinit__(self, settings, Marks marks, view, bint restores):
        known = marks.rules | settings.rules
        cdef TagTable tags = TagTable(lambda key: known.get(key, rules.INERT))
        self.marks = marks
        self.forth, self.back = CrossRenderer(tags, True), CrossRenderer(tags, False)
        self.in_luft, self.is_tagged = view.system == "luft", not view.single_coord
        self.shows_status, self.shows_columns, self.restores = view.show_ostatus, view.show_dvcf, restores
        self.adds_only_links = self.is_tagged and not (self.shows_status or self.shows_columns)
        self.owner = []
        self.contig = Escaped()
        self.items = Buffer()
        self.link_key = self.key(constants.TAGS[view.system].link)
        self.carried_key = self.key(constants.TAGS[view.system].carried)
        self.rescued_key = self.key(constants.RESCUED_TAG)
        self.status_key = self.key(constants.STATUS_TAG)
        for place, system in enumerate(constants.SYSTEMS):
            self.rejection_keys[place] = self.key(constants.TAGS[system].rejection)
        for place, prefix in enumerate(constants.HELD_PREFIXES[:3]):
            self.prefixes[place] = hold(self.owner, prefix)
        for place, status in enumerate(statuses.DUAL_STATUSES):
            self.statuses[place] = hold(self.owner, status.encode())

    cdef Text key(self, str tag) except *:
        return hold(self.owner, f"{tag}=".encode())

    def render(self, Lines lines, allocate):
        cdef Marks marks = self.marks
        require(line_count(lines) == mark_count(marks), "marks and lines differ in number")
        cdef size_t growth = TAG_BYTES * line_count(lines) + lines.text.size // ALLELE_SHARE
        cdef Lines rendered = Lines(allocate(lines.text.size + growth))
        cdef Buffer out = rendered.text, unpatched = Buffer()
        cdef Reader reader = Reader(b"")
        cdef size_t most = 4 * <size_t>limits.MAX_BLOCK_BYTES
        cdef const Mark* mark
        cdef const Extra* extra
        cdef Text line
        cdef Py_ssize_t row
        room(rendered.bounds, lines.bounds.size)
        for row in range(line_count(lines)):
            mark = mark_at(marks, row)
            line = between(line_start(lines, row), line_end(lines, row))
            extra = extra_of(marks, mark) if self.restores else NULL
            if extra == NULL:
                self.put_row(out, line, mark, 0)
            else:
                unpatched.size = 0
                self.put_row(unpatched, line, mark, extra.tail)
                put_patched(out, contents(unpatched), text_of(marks, extra.patch), reader)
            end_line(rendered)
            if out.size > most:
                raise LimitError(f"a block grows past {most:,} bytes when it is rendered.")
        return rendered

    cdef int put_row(self, Buffer out, Text line, const Mark* mark, int64_t tail) except -1:
        cdef int kind = mark.code & KIND_BITS
        cdef Record record
        if kind == BLANK_ROW:
            return append_byte(out, c"\n")
        if kind == MALFORMED_ROW:
            if self.marks.were_held or not self.restores:
                put(out, self.prefixes[kind - PRIMARY_ONLY_ROW])
            put(out, trimmed_line(line.at, end_of(line)))
            return append_byte(out, c"\n")
        if not read_record(&record, line.at, end_of(line)):
            return require(False, "a marked line is no record")
        self.items.size = 0
        if is_dual(mark):
            return self.put_dual(out, &record, mark, tail)
        cdef Text reason = name_at(self.marks.reasons, mark.name)
        cdef bint is_held = self.marks.were_held if self.restores else (kind == LUFT_ONLY_ROW) != self.in_luft
        if is_held or self.is_tagged:
            put_item(self.items, self.rejection_keys[kind - PRIMARY_ONLY_ROW], reason)
        if is_held:
            put(out, self.prefixes[kind - PRIMARY_ONLY_ROW])
        else:
            self.show(out, b"LUFT\t" if self.in_luft else b"PRIM\t", reason)
        return put_record(out, &record, contents(self.items), tail)

    cdef int put_dual(self, Buffer out, const Record* stored, const Mark* mark, int64_t tail) except -1:
        cdef Link link
        read_link(&link, self.marks, mark, stored.pos)
        cdef const Record* primary = stored
        if mark.code & CHANGES or link.carries or link.rescued:
            primary = self.cross(stored, mark, &link)
        else:
            move_record(self.forth, stored, &link)
        cdef const Record* luft = &self.forth.other
        cdef const Record* own = luft if self.in_luft else primary
        cdef const Record* other = primary if self.in_luft else luft
        cdef Text contig = escaped_name(self.contig, other.contig)
        cdef size_t link_bytes = self.link_key.size + contig.size + other.ref.size + NUMBER_BYTES + 6
        cdef char* at
        if self.adds_only_links and not (tail or link.rescued or link.carries):
            # Most rows gain this one item, which can go straight to its place.
            at = copy(open_record(out, own, link_bytes), own.info)
            at[0] = c";"
            close_record(out, own, copy_link(at + (own.info.size > 0), self.link_key, contig, other, &link))
            return 0
        if self.is_tagged:
            if link.rescued or link.carries:
                self.put_allele_items(&link)
            at = copy_link(room(self.items, link_bytes), self.link_key, contig, other, &link)
            at[0] = c";"
            self.items.size = at + 1 - self.items.data
        self.show(out, b"BOTH\t", self.statuses[mark.code & KIND_BITS])
        return put_record(out, own, contents(self.items), tail)

    cdef const Record* cross(self, const Record* stored, const Mark* mark, const Link* link) except NULL:
        """Work out as much of the Luft record as this rendition shows, and give the Primary one."""
        cdef CrossRenderer forth = self.forth
        cdef const Extra* extra = extra_of(self.marks, mark)
        cdef bint is_respelled = extra != NULL and extra.flags & RESPELLED and not self.in_luft
        cdef Link back
        if extra == NULL and link.xstrand == SAME_STRAND and mark.code & KIND_BITS <= SAME_STRUCTURAL:
            forth.alleles.keep(stored.ref)
        else:
            require_crossed(forth.match(stored, link))
        if not (self.in_luft or is_respelled):
            move_record(forth, stored, link)
            forth.other.ref = forth.alleles.other_ref
            return stored
        forth.tags.read_info(stored.info)
        forth.tags.read_format(stored.samples)
        require_crossed(forth.cross(stored, link))
        if not is_respelled:
            return stored
        require_crossed(self.back.cross_back(forth, stored, link, &back))
        return &self.back.other

    cdef int put_allele_items(self, const Link* link) except -1:
        if link.rescued:
            put(self.items, self.rescued_key)
            put_number(self.items, self.forth.alleles.count + self.in_luft * self.forth.alleles.order.growth)
            append_byte(self.items, c";")
        if link.carries:
            put(self.items, self.carried_key)
            if self.in_luft:
                self.forth.alleles.put_own_as_carried(self.items)
            else:
                self.forth.alleles.put_spelled(self.items)
            append_byte(self.items, c";")
        return 0

    cdef int show(self, Buffer out, const char* coordinates, Text status) except -1:
        if self.shows_status:
            put_item(self.items, self.status_key, status)
        if self.shows_columns:
            append(out, coordinates, 5)
            put(out, status)
            append_byte(out, c"\t")
        return 0


cdef inline int require_crossed(str reason) except -1:
    if reason is not None:
        raise DamagedArchiveError(f"a block is damaged: a dual record cannot be rendered ({reason})")
    return 0


cdef inline char* copy_link(char* at, Text key, Text contig, const Record* other, const Link* link) noexcept:
    at = copy(copy(at, key), contig)
    at[0] = c","
    at = copy(at + 1, other.digits)
    at[0] = c","
    at = copy(at + 1, other.ref)
    at[0], at[1] = c",", (<const char*>b"-01")[<int>link.xstrand]
    return at + 2


cdef inline int put_item(Buffer items, Text key, Text value) except -1:
    put(items, key)
    put(items, value)
    return append_byte(items, c";")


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
