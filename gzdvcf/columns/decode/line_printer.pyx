"""Joins the cells of decoded columns back into lines, a batch of rows at a time.

The length of a batch is known once its cells are made, so the loops that join them check no bounds.
"""

cimport cython
from cpython.ref cimport PyObject
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memchr, memcpy

from gzdvcf.buffers.bits cimport bit_length, hot_loop, int_count, ints, new_ints
from gzdvcf.buffers.buffer cimport Buffer, append, as_buffer, room
from gzdvcf.buffers.lines cimport Lines, line_count, line_end, line_start
from gzdvcf.buffers.scratch cimport Scratch, release_all, take, take_zeros
from gzdvcf.buffers.team cimport Job, Team, current_team
from gzdvcf.codecs.stream cimport Stream, Support, SupportData, first_from
from gzdvcf.codecs.varint cimport require
from gzdvcf.columns.decode.cell_cursor cimport (
    Cursor, Printing, copy_cell, copy_text, make_cells, start_printing,
)
from gzdvcf.columns.haplotypes cimport ESCAPED, genotype_length, print_genotype, print_plain_row, separator_of
from gzdvcf.columns.layouts cimport Layouts, member_count, members_of
from gzdvcf.columns.split.site_splitter cimport FIXED_COLUMNS


cdef enum:
    # A batch stays in the processor's cache, unless that would leave its columns too few cells each.
    BATCH_BYTES = 96 << 10
    BYTES_PER_COLUMN = 768
    # Those that its rows lack take room too.
    MOST_BATCH_CELLS = 1 << 18
    # What one of several threads prints at a time.
    STRETCH_BYTES = 1 << 20


cdef class Formats:
    """What is printed for each FORMAT layout: a run of its keys, which may be all, one or none."""

    cdef Layouts layouts
    cdef Buffer firsts, counts
    cdef bint may_lack_fields
    cdef readonly Lines names
    cdef readonly set keys_printed

    def __cinit__(self, Layouts layouts not None, bytes only):
        self.layouts, self.may_lack_fields, self.keys_printed = layouts, only is not None, set()
        self.firsts, self.counts = new_ints(len(layouts)), new_ints(len(layouts))
        cdef Py_ssize_t layout, first, count
        spellings = []
        for layout in range(len(layouts)):
            names = [layouts.keys[key] for key in layouts[layout]]
            first = ints(self.firsts)[layout] = names.index(only) if only in names else 0
            count = ints(self.counts)[layout] = len(names) if only is None else only in names
            self.keys_printed.update(layouts[layout][first:first + count])
            spellings.append((only or b":".join(names)) + b"\n")
        self.names = Lines(b"".join(spellings))


cdef class Haplotypes:
    """The chosen part of a column of haplotypes. Any escaped genotypes are the cells of the key's cursor."""

    cdef Buffer matrix
    cdef Stream phased
    cdef bint has_escapes

    def __cinit__(self, Buffer matrix not None, Stream phased not None, bint has_escapes):
        self.matrix, self.phased, self.has_escapes = matrix, phased, has_escapes


cdef class TileCells:
    """The chosen cells of one tile."""

    cdef list cursors, haplotypes
    cdef Py_ssize_t lanes
    cdef Stream omitted

    def __cinit__(self, list cursors not None, list haplotypes not None, Py_ssize_t lanes, Stream omitted):
        """Both lists have an item or None for each key. `omitted` is None if no field is."""
        self.cursors, self.haplotypes, self.lanes, self.omitted = cursors, haplotypes, lanes, omitted


# Haplotypes as a job walks through them. `phased` is NULL for a column of another kind.
cdef struct HaplotypeWalk:
    const uint8_t* codes
    const int32_t* phased
    bint has_escapes
    const SupportData* rows
    Py_ssize_t rows_made


cdef struct TileWalk:
    Py_ssize_t lanes
    int shift
    # One of each for every key.
    Printing* columns
    HaplotypeWalk* haplotypes
    const int32_t* omitted


# The fields that one record prints for each sample of a tile.
cdef struct Fields:
    const Printing* columns
    const int32_t* keys
    int32_t count
    # How many would be printed if a sample omitted none, and how many each omits, or NULL.
    int32_t reach
    const int32_t* omitted
    # The number of the first sample's cell in the batch.
    Py_ssize_t first_cell


@cython.final
cdef class RecordPrinter:
    """Prints some records of a table."""

    # The fixed columns, FORMAT, the keys of INFO, and the keys of each tile.
    cdef list cursors
    cdef list tiles
    cdef Support records
    cdef Layouts info_layouts
    cdef Buffer info_ids, format_ids, sample_order
    cdef Lines info_keys
    cdef Formats formats
    cdef Py_ssize_t cells_in_a_row

    def __cinit__(
        self, Support records not None, list fixed not None, Layouts info_layouts not None,
        Buffer info_ids not None, list info not None
    ):
        """A key of INFO with no cells to print has a cursor over an empty literal."""
        self.records, self.info_layouts, self.info_ids = records, info_layouts, info_ids
        self.cursors, self.tiles = [*fixed, nowhere(), *info], []
        self.cells_in_a_row = len(self.cursors)
        self.info_keys = Lines(b"".join([b";" + key + b"\n" for key in info_layouts.keys]))

    def add_samples(self, Formats formats not None, Buffer ids not None, list tiles not None, order):
        """Print FORMAT too. `order` lists the samples as they are wanted, by their places in the tiles."""
        self.formats, self.format_ids, self.tiles = formats, ids, tiles
        self.sample_order = None if order is None else as_buffer(memoryview(order).cast("B"))
        self.cursors[FIXED_COLUMNS] = Cursor(formats.names, self.records, ids)
        absent = nowhere()
        for tile in tiles:
            self.cursors += [absent if cursor is None else cursor for cursor in (<TileCells?>tile).cursors]
            self.cells_in_a_row += (<TileCells>tile).lanes * len(formats.keys_printed)

    def print_lines(self, Buffer text not None, Py_ssize_t line_bytes, Py_ssize_t most):
        """Print to an empty buffer lines of about `line_bytes` each, and refuse over `most` bytes in all."""
        cdef Team team = current_team()
        cdef Py_ssize_t first, count = self.records.data.count
        cdef Py_ssize_t batch = max(BATCH_BYTES, BYTES_PER_COLUMN * len(self.cursors)) // line_bytes + 1
        batch = min(batch, MOST_BATCH_CELLS // self.cells_in_a_row + 1)
        cdef Py_ssize_t rows = max(STRETCH_BYTES // line_bytes, batch) if team.helpers else count
        cdef Lines lines = Lines(text)
        if rows >= count:
            team.wait(Stretch(self, 0, count, batch, most, lines))
            return lines
        cdef list under_way = []
        for first in range(0, count, rows):
            under_way.append(Stretch(self, first, min(first + rows, count), batch, most, Lines()))
            team.submit(under_way[len(under_way) - 1])
            while under_way and (len(under_way) > 2 * team.helpers + 1 or first + rows >= count):
                team.wait(under_way[0])
                append_lines(lines, (<Stretch>under_way.pop(0)).lines, most)
        return lines


cdef Cursor nowhere():
    """A cursor over no cells."""
    return Cursor(Lines(), Support(1, 1, Buffer()))


cdef int append_lines(Lines lines, Lines more, Py_ssize_t most) except -1:
    cdef Py_ssize_t row, size = lines.text.size
    require(size + <Py_ssize_t>more.text.size <= most, "a table prints more text than it should")
    append(lines.text, more.text.data, more.text.size)
    cdef int64_t* bounds = <int64_t*>room(lines.bounds, 8 * line_count(more))
    for row in range(line_count(more)):
        bounds[row] = size + (<int64_t*>more.bounds.data)[row + 1]
    lines.bounds.size += 8 * line_count(more)
    return 0


@cython.internal
@cython.final
cdef class Stretch(Job):
    """The job of printing some neighbouring records."""

    cdef RecordPrinter printer
    cdef Py_ssize_t first, end, batch, most
    cdef Lines lines
    cdef Buffer cells, numbers, unordered
    cdef Printing* columns
    cdef TileWalk* tiles
    cdef const char** sample_starts
    cdef Py_ssize_t column_count, tile_count, key_count

    def __cinit__(self, RecordPrinter printer, first, end, batch, most, Lines lines):
        self.printer, self.first, self.end, self.batch, self.most = printer, first, end, batch, most
        self.lines, self.cells, self.numbers, self.unordered = lines, Buffer(), Buffer(), Buffer()
        self.column_count, self.tile_count = len(printer.cursors), len(printer.tiles)

    cdef int run(self, Scratch* scratch) except -1 nogil:
        cdef Py_ssize_t end, first = self.first
        if first < self.end:
            self.start(scratch)
        while first < self.end:
            end = min(first + self.batch, self.end)
            self.make_room(first, end)
            join_records(self, first, end)
            first = end
        return 0

    cdef int start(self, Scratch* scratch) except -1 nogil:
        cdef int32_t row = self.first
        cdef Py_ssize_t i, first_key = FIXED_COLUMNS + 1 + line_count(self.printer.info_keys)
        self.columns = <Printing*>take(scratch, self.column_count * sizeof(Printing))
        for i in range(self.column_count):
            start_printing(self.columns + i, <Cursor>item_of(self.printer.cursors, i), row, scratch)
        self.tiles = <TileWalk*>take(scratch, self.tile_count * sizeof(TileWalk))
        if self.tile_count:
            self.key_count = (self.column_count - first_key) // self.tile_count
        for i in range(self.tile_count):
            self.tiles[i].columns = self.columns + first_key + i * self.key_count
            self.tiles[i].haplotypes = <HaplotypeWalk*>take_zeros(
                scratch, self.key_count * sizeof(HaplotypeWalk)
            )
            start_tile(self.tiles + i, <TileCells>item_of(self.printer.tiles, i), self.key_count, row)
        if self.printer.sample_order is not None:
            self.sample_starts = <const char**>take(
                scratch, (int_count(self.printer.sample_order) + 1) * sizeof(void*)
            )
        return 0

    cdef int make_room(self, Py_ssize_t first, Py_ssize_t end) except -1 nogil:
        """Make the cells of some records, and reserve what their lines take."""
        cdef Py_ssize_t i, key, size = make_cells(
            self.columns, self.column_count, first, end, self.most, self.cells, self.numbers
        )
        # Each cell has a separator before it, and the newline takes the place of the first's. An ending has
        # none.
        for i in range(self.column_count):
            size += self.columns[i].end - self.columns[i].first
        size -= end - first
        for key in range(line_count(self.printer.info_keys)):
            i = FIXED_COLUMNS + 1 + key
            size += (self.columns[i].end - self.columns[i].first) * name_length(self.printer.info_keys, key)
        for i in range(self.tile_count):
            for key in range(self.key_count):
                size += haplotype_bytes(self.tiles[i].haplotypes + key, self.tiles[i].lanes, end)
            size += 2 * self.printer.formats.may_lack_fields * (end - first) * self.tiles[i].lanes
        require(
            <Py_ssize_t>self.lines.text.size + size <= self.most, "a table prints more text than it should"
        )
        room(self.lines.text, size)
        room(self.lines.bounds, 8 * (end - first))
        if self.printer.sample_order is not None:
            room(self.unordered, size)
        return 0


cdef extern from "Python.h" nogil:
    PyObject* list_item "PyList_GET_ITEM"(PyObject*, Py_ssize_t)


cdef inline PyObject* item_of(list items, Py_ssize_t i) noexcept nogil:
    return list_item(<PyObject*>items, i)


cdef inline Py_ssize_t name_length(Lines keys, Py_ssize_t key) noexcept nogil:
    """Without its semicolon and its newline."""
    return line_end(keys, key) - line_start(keys, key) - 2


cdef void start_tile(TileWalk* walk, TileCells tile, Py_ssize_t keys, int64_t row) noexcept nogil:
    cdef Py_ssize_t key, before
    walk.lanes, walk.shift, walk.omitted = tile.lanes, bit_length(tile.lanes - 1), NULL
    if tile.omitted is not None:
        before = first_from(&tile.omitted.support.data, 0, row << tile.omitted.support.data.shift)
        walk.omitted = ints(tile.omitted.values) + before
    for key in range(keys):
        if item_of(tile.haplotypes, key) != <PyObject*>None:
            start_haplotypes(
                walk.haplotypes + key, <Haplotypes>item_of(tile.haplotypes, key), tile.lanes, row
            )


cdef void start_haplotypes(
    HaplotypeWalk* walk, Haplotypes column, Py_ssize_t lanes, int64_t row
) noexcept nogil:
    walk.rows, walk.has_escapes = &column.phased.support.data, column.has_escapes
    walk.rows_made = first_from(walk.rows, 0, row)
    walk.codes = <uint8_t*>column.matrix.data + 2 * lanes * walk.rows_made
    walk.phased = ints(column.phased.values) + walk.rows_made


cdef Py_ssize_t haplotype_bytes(HaplotypeWalk* walk, Py_ssize_t lanes, int32_t end_row) noexcept nogil:
    """What the genotypes take up to a row, with a tab for each. The escaped ones are cells."""
    if walk.phased == NULL:
        return 0
    cdef Py_ssize_t size, done = walk.rows_made
    walk.rows_made = first_from(walk.rows, done, end_row)
    count_genotype_bytes(walk.codes, lanes * (walk.rows_made - done), walk.has_escapes, &size)
    return size


cdef hot_loop count_genotype_bytes(
    const uint8_t* codes, Py_ssize_t count, bint has_escapes, Py_ssize_t* size
) noexcept nogil:
    cdef Py_ssize_t i
    cdef uint8_t greatest = 0
    for i in range(2 * count):
        greatest = max(greatest, codes[i])
    cdef Py_ssize_t total = 4 * count if greatest < 10 else 0
    for i in range(0 if greatest < 10 else count):
        total += <uint8_t>(
            (1 + genotype_length(codes + 2 * i)) * (not has_escapes & (codes[2 * i] == ESCAPED))
        )
    size[0] = total


cdef hot_loop join_records(Stretch job, Py_ssize_t first, Py_ssize_t end) noexcept nogil:
    cdef Printing* fixed = job.columns
    cdef Printing* info = fixed + FIXED_COLUMNS + 1
    cdef const char* keys = job.printer.info_keys.text.data
    cdef const int64_t* key_bounds = <int64_t*>job.printer.info_keys.bounds.data
    cdef const int32_t* starts = ints(job.printer.info_layouts.starts)
    cdef const int32_t* members = ints(job.printer.info_layouts.members)
    cdef const int32_t* layouts = ints(job.printer.info_ids)
    cdef char* text = job.lines.text.data
    cdef char* out = text + job.lines.text.size
    cdef char* info_start
    cdef int64_t* bounds = <int64_t*>(job.lines.bounds.data + job.lines.bounds.size)
    cdef Py_ssize_t record, row, i, key
    for record in range(first, end):
        row = record - first
        for i in range(FIXED_COLUMNS - 1):
            info_start = copy_cell(fixed + i, row, out)
            info_start[0] = c"\t"
            out = info_start + 1
        out = info_start
        for i in range(starts[layouts[record]], starts[layouts[record] + 1]):
            key = members[i]
            out = copy_text(keys + key_bounds[key], key_bounds[key + 1] - key_bounds[key] - 1, out)
            out = copy_cell(info + key, row, out)
        info_start[0] = c"\t"
        if job.tile_count:
            out[0] = c"\t"
            out = copy_cell(fixed + FIXED_COLUMNS, row, out + 1)
            out = join_samples(job, ints(job.printer.format_ids)[record], row, out)
        out = copy_cell(fixed + FIXED_COLUMNS - 1, row, out) + 1
        (out - 1)[0] = c"\n"
        bounds[row] = out - text
    job.lines.text.size = out - text
    job.lines.bounds.size += 8 * (end - first)


cdef inline char* join_samples(Stretch job, int32_t layout, Py_ssize_t row, char* out) noexcept nogil:
    """Print the samples of a row of the batch, each after a tab."""
    cdef int32_t first = ints(job.printer.formats.firsts)[layout]
    cdef int32_t keys = member_count(job.printer.formats.layouts, layout)
    cdef Fields fields
    fields.keys = members_of(job.printer.formats.layouts, layout) + first
    fields.count, fields.reach = ints(job.printer.formats.counts)[layout], keys - first
    cdef char* start = out
    cdef TileWalk* tile
    cdef Py_ssize_t i
    for i in range(job.tile_count):
        tile = job.tiles + i
        fields.columns, fields.first_cell = tile.columns, row << tile.shift
        fields.omitted = tile.omitted if keys > 1 else NULL
        if fields.omitted != NULL:
            tile.omitted += tile.lanes
        if fields.count and tile.haplotypes[fields.keys[0]].phased != NULL:
            join_after_genotypes(fields, tile.haplotypes + fields.keys[0], tile.lanes, &out)
        else:
            out = join_lanes(fields, tile.lanes, out)
    if job.printer.sample_order is not None:
        reorder_samples(job, start, out)
    return out


cdef inline char* join_fields(const Fields* fields, int32_t first, Py_ssize_t lane, char* out) noexcept nogil:
    """Print a sample's fields from one on, each after a colon."""
    cdef int32_t field, count = fields.count
    if fields.omitted != NULL:
        count = min(count, fields.reach - fields.omitted[lane])
    for field in range(first, count):
        out[0] = c":"
        out = copy_cell(fields.columns + fields.keys[field], fields.first_cell + lane, out + 1)
    return out


cdef inline char* join_lanes(Fields fields, Py_ssize_t lanes, char* out) noexcept nogil:
    cdef Py_ssize_t lane
    cdef char* tab
    for lane in range(lanes):
        tab, out = out, join_fields(&fields, 0, lane, out)
        if out == tab:
            out[1] = c"."
            out += 2
        tab[0] = c"\t"
    return out


cdef hot_loop join_after_genotypes(
    Fields fields, HaplotypeWalk* walk, Py_ssize_t lanes, char** end
) noexcept nogil:
    """As `join_lanes`, where the first field is haplotypes."""
    cdef const uint8_t* codes = walk.codes
    cdef bint phased = walk.phased[0]
    cdef char* out = end[0]
    cdef Py_ssize_t lane
    walk.codes += 2 * lanes
    walk.phased += 1
    if fields.count == 1 and print_plain_row(codes, lanes, separator_of(phased), out):
        end[0] += 4 * lanes
        return
    for lane in range(lanes):
        if print_plain_row(codes + 2 * lane, 1, separator_of(phased), out):
            out += 4
        elif codes[2 * lane] == ESCAPED and walk.has_escapes:
            out[0] = c"\t"
            out = copy_cell(fields.columns + fields.keys[0], fields.first_cell + lane, out + 1)
        else:
            out[0] = c"\t"
            out = print_genotype(codes + 2 * lane, phased, out + 1)
        out = join_fields(&fields, 1, lane, out)
    end[0] = out


cdef void reorder_samples(Stretch job, char* out, const char* end) noexcept nogil:
    """Put the samples that lie between the two, each after its tab, in the order that is wanted."""
    cdef Py_ssize_t i, length, count = int_count(job.printer.sample_order)
    cdef const char** starts = job.sample_starts
    starts[0], starts[count] = job.unordered.data, job.unordered.data + (end - out)
    memcpy(job.unordered.data, out, end - out)
    for i in range(1, count):
        starts[i] = <const char*>memchr(starts[i - 1] + 1, c"\t", starts[count] - starts[i - 1] - 1)
    for i in range(count):
        starts = job.sample_starts + ints(job.printer.sample_order)[i]
        length = starts[1] - starts[0]
        memcpy(out, starts[0], length)
        out += length


def print_items(
    list cursors not None, Buffer continues not None, Buffer omitted not None, char after, char between,
    Py_ssize_t size
):
    """The entries of a dictionary that was stored as a table."""
    cdef Lines entries = Lines(Buffer(size))
    cdef Buffer cells = Buffer(), numbers = Buffer()
    cdef Scratch scratch = Scratch(NULL, NULL)
    cdef Py_ssize_t i, end, length, first = 0, fields = len(cursors), count = int_count(continues)
    cdef Py_ssize_t batch = max(BATCH_BYTES // 8 // fields, 64)
    cdef Printing* columns
    try:
        columns = <Printing*>take(&scratch, fields * sizeof(Printing))
        for i in range(fields):
            start_printing(columns + i, <Cursor?>cursors[i], 0, &scratch)
        while first < count:
            end = min(first + batch, count)
            length = make_cells(columns, fields, first, end, size, cells, numbers)
            for i in range(fields):
                length += columns[i].end - columns[i].first
            require(<Py_ssize_t>entries.text.size + length <= size, "a dictionary has the wrong length")
            room(entries.bounds, 8 * (end - first))
            join_items(
                columns, fields, ints(continues) + first, ints(omitted) + first, end - first, after, between,
                entries
            )
            first = end
    finally:
        release_all(&scratch)
    require(
        line_start(entries, line_count(entries)) == entries.text.data + size,
        "a dictionary has the wrong length"
    )
    return entries


cdef hot_loop join_items(
    Printing* columns, Py_ssize_t fields, const int32_t* continues, const int32_t* omitted, Py_ssize_t count,
    char after, char between, Lines entries
) noexcept nogil:
    cdef char* text = entries.text.data
    cdef char* out = text + entries.text.size
    cdef int64_t* bounds = <int64_t*>(entries.bounds.data + entries.bounds.size)
    cdef Py_ssize_t item, field
    for item in range(count):
        for field in range(fields - omitted[item]):
            out = copy_cell(columns + field, item, out) + 1
            (out - 1)[0] = between
        (out - 1)[0] = after if continues[item] else c"\n"
        bounds[0] = out - text
        bounds += continues[item] == 0
    entries.text.size, entries.bounds.size = out - text, <char*>bounds - entries.bounds.data
