"""Joins the cells of decoded columns back into lines."""

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy

from gzdvcf.buffers.bits cimport int_count, ints, new_bytes, new_ints
from gzdvcf.buffers.buffer cimport Buffer, append, room
from gzdvcf.buffers.lines cimport Lines, end_line, line_count, line_end, line_start
from gzdvcf.codecs.varint cimport require
from gzdvcf.columns.decode.cell_cursor cimport (
    CELL_ROOM, Cursor, Page, Place, listed_numbers, print_cell, print_first_field, print_text, skip_cells,
)
from gzdvcf.columns.haplotypes cimport print_plain_row, separator_of
from gzdvcf.columns.layouts cimport Layouts, member_count, members_of
from gzdvcf.columns.split.site_splitter cimport FIXED_COLUMNS


cdef Buffer places_of(list cursors):
    """The cursors' places as an array, with NULL for None. The caller keeps the cursors alive."""
    cdef Buffer places = new_bytes(len(cursors) * sizeof(Place*))
    cdef Py_ssize_t i
    for i in range(len(cursors)):
        (<Place**>places.data)[i] = NULL if cursors[i] is None else &(<Cursor?>cursors[i]).place
    return places


cdef inline char* open_page(Page* page, Buffer text, Py_ssize_t size) except NULL:
    """Reserve `size` bytes of the text for printing, and give where they start."""
    cdef char* out = room(text, size + CELL_ROOM)
    page.limit, page.listed = out + size, listed_numbers()
    return out


cdef inline int check_fits(const char* out, const Page* page) except -1:
    if out > page.limit:
        require(False, "a table prints more text than it should")
    return 0


cdef inline char* print_fields(
    Place** places, int32_t count, char between, char* out, const Page* page
) noexcept:
    """Print the fields of one sample or item.

    `out` must be within the limit. The result is past it if the fields do not fit.
    """
    if count <= 0:
        out[0] = c"."
        return out + 1
    out = print_first_field(places[0], out, page)
    cdef int32_t field = 1
    while field < count and out <= page.limit:
        out[0] = between
        out = print_cell(places[field], out + 1, page)
        field += 1
    return out


cdef class Formats:
    """What is printed for each FORMAT layout: a run of its keys, which may be all, one or none."""

    cdef Layouts layouts
    cdef Buffer ids, firsts, counts
    cdef Lines names
    cdef readonly set keys_printed

    def __cinit__(self, Layouts layouts not None, Buffer ids not None, bytes only):
        self.layouts, self.ids = layouts, ids
        self.firsts, self.counts = new_ints(len(layouts)), new_ints(len(layouts))
        self.names, self.keys_printed = Lines(), set()
        cdef Py_ssize_t layout, first, count
        for layout in range(len(layouts)):
            names = [layouts.keys[key] for key in layouts[layout]]
            first = ints(self.firsts)[layout] = names.index(only) if only in names else 0
            count = ints(self.counts)[layout] = len(names) if only is None else only in names
            self.keys_printed.update(layouts[layout][first:first + count])
            self.names.text.extend((only or b":".join(names)) + b"\n")
            end_line(self.names)


cdef class TilePrinter:
    """The cursors over one tile's FORMAT columns, and which of its samples are printed."""

    cdef list cursors
    cdef Buffer places, row_places, omissions, chosen
    cdef const int32_t* omitted
    cdef Py_ssize_t lanes
    # Of the row in hand: how many fields are printed, and how many would be if none were omitted.
    cdef int32_t printed, reach
    cdef const int32_t* row_omitted

    def __cinit__(self, list cursors not None, Py_ssize_t lanes, Buffer omitted, list chosen):
        """`omitted` is None if no field is. `chosen` pairs rising lanes with their places in the output."""
        self.cursors, self.lanes, self.omissions = cursors, lanes, omitted
        self.places, self.row_places = places_of(cursors), places_of(cursors)
        self.omitted = NULL if omitted is None else ints(omitted)
        self.chosen = new_ints(2 * len(chosen or ()))
        cdef Py_ssize_t i
        for i in range(len(chosen or ())):
            ints(self.chosen)[2 * i], ints(self.chosen)[2 * i + 1] = chosen[i]


cdef inline Place** start_row(TilePrinter tile, Formats formats, int32_t layout) noexcept:
    """Move the tile to its next record, and give the places of the fields that are printed for it."""
    cdef Place** places = <Place**>tile.row_places.data
    cdef int32_t field, first = ints(formats.firsts)[layout], keys = member_count(formats.layouts, layout)
    tile.printed, tile.reach = ints(formats.counts)[layout], keys - first
    for field in range(tile.printed):
        places[field] = (<Place**>tile.places.data)[members_of(formats.layouts, layout)[first + field]]
    tile.row_omitted = NULL
    if tile.omitted != NULL and keys > 1:
        tile.row_omitted = tile.omitted
        tile.omitted += tile.lanes
    return places


cdef inline void end_row(TilePrinter tile, Place** places) noexcept:
    if tile.printed and places[0].codes != NULL:
        places[0].phased += 1


cdef inline int32_t fields_at(TilePrinter tile, Py_ssize_t lane) noexcept:
    """How many fields this sample prints in the row in hand."""
    if tile.row_omitted == NULL:
        return tile.printed
    return min(tile.printed, tile.reach - tile.row_omitted[lane])


cdef inline void skip_lanes(TilePrinter tile, Place** places, Py_ssize_t first, Py_ssize_t end) noexcept:
    """Move each field's place past the samples from `first` up to `end`."""
    cdef Py_ssize_t lane, count
    cdef int32_t field
    for field in range(tile.printed):
        count = end - first
        if tile.row_omitted != NULL:
            for lane in range(first, end):
                count -= tile.reach - tile.row_omitted[lane] <= field
        skip_cells(places[field], count)


cdef inline char* print_every_lane(TilePrinter tile, Place** places, char* out, const Page* page) noexcept:
    """Print all the tile's samples for the row in hand, each after a tab."""
    cdef Py_ssize_t lane = 0, lanes = tile.lanes
    if tile.printed == 1 and places[0].codes != NULL and 4 * lanes <= page.limit - out:
        if print_plain_row(places[0].codes, lanes, separator_of(places[0].phased[0]), out):
            places[0].codes += 2 * lanes
            return out + 4 * lanes
    while lane < lanes and out <= page.limit:
        out[0] = c"\t"
        out = print_fields(places, fields_at(tile, lane), c":", out + 1, page)
        lane += 1
    return out


cdef inline char* print_chosen_lanes(
    TilePrinter tile, Place** places, char* out, const Page* page, const char** starts, const char** ends
) noexcept:
    """Print the chosen samples in the order of their lanes.

    Where each starts and ends is noted under its place in the output.
    """
    cdef const int32_t* chosen = ints(tile.chosen)
    cdef Py_ssize_t i, done = 0
    for i in range(0, int_count(tile.chosen), 2):
        if out > page.limit:
            return out
        if chosen[i] > done:
            skip_lanes(tile, places, done, chosen[i])
        starts[chosen[i + 1]] = out
        out[0] = c"\t"
        out = print_fields(places, fields_at(tile, chosen[i]), c":", out + 1, page)
        ends[chosen[i + 1]] = out
        done = chosen[i] + 1
    skip_lanes(tile, places, done, tile.lanes)
    return out


cdef class RecordPrinter:
    """Prints a table's records, each at most once and in order."""

    cdef list cursors, tiles
    cdef Buffer fixed, info, info_ids, sample_places, unordered
    cdef Layouts info_layouts
    cdef Lines info_keys
    cdef Formats formats
    cdef Py_ssize_t chosen
    cdef Lines lines
    cdef Page page

    def __cinit__(
        self, list fixed not None, Layouts info_layouts not None, Buffer info_ids not None,
        list info not None, Formats formats, list tiles not None, Py_ssize_t chosen, Py_ssize_t size, allocate
    ):
        """`chosen` counts the samples that the tiles were told to pick, or is 0 for all of them."""
        self.cursors, self.tiles, self.formats, self.chosen = fixed + info, tiles, formats, chosen
        self.fixed, self.info = places_of(fixed), places_of(info)
        self.info_layouts, self.info_ids = info_layouts, info_ids
        self.info_keys = Lines(b"".join([key + b"\n" for key in info_layouts.keys]))
        self.sample_places, self.unordered = new_bytes(2 * chosen * sizeof(char*)), Buffer()
        self.lines = Lines(allocate(size + CELL_ROOM))
        open_page(&self.page, self.lines.text, size)

    def print_lines(self, const int32_t[::1] rows, const int32_t[::1] escaped_rows, Lines escaped not None):
        """Print the table's rising `rows`, or all if they are None. Call it once."""
        cdef Py_ssize_t i, row, record = 0, before = 0, escapes = line_count(escaped)
        cdef Py_ssize_t next_row = 0, total = int_count(self.info_ids) + escapes
        cdef bint prints_all = rows is None
        for i in range(total if prints_all else rows.shape[0]):
            row = i if prints_all else rows[i]
            if not next_row <= row < total:
                raise IndexError("rows must be printed in order")
            next_row = row + 1
            while before < escapes and escaped_rows[before] < row:
                before += 1
            if before < escapes and escaped_rows[before] == row:
                self.copy(line_start(escaped, before), line_end(escaped, before))
                continue
            while record < row - before:
                self.skip(record)
                record += 1
            self.print(record)
            record += 1
        return self.lines

    cdef int copy(self, const char* start, const char* end) except -1:
        """Add an escaped line as it is."""
        check_fits(self.lines.text.data + self.lines.text.size + (end - start), &self.page)
        append(self.lines.text, start, end - start)
        return end_line(self.lines)

    cdef int skip(self, Py_ssize_t record) except -1:
        """Move every cursor past a record."""
        cdef int32_t i, layout = ints(self.info_ids)[record]
        cdef Place** places = <Place**>self.info.data
        cdef const int32_t* members = members_of(self.info_layouts, layout)
        for i in range(FIXED_COLUMNS):
            skip_cells((<Place**>self.fixed.data)[i], 1)
        for i in range(member_count(self.info_layouts, layout)):
            if places[members[i]] != NULL:
                skip_cells(places[members[i]], 1)
        cdef TilePrinter tile
        for tile in self.tiles:
            places = start_row(tile, self.formats, ints(self.formats.ids)[record])
            skip_lanes(tile, places, 0, tile.lanes)
            end_row(tile, places)
        return 0

    cdef int print(self, Py_ssize_t record) except -1:
        """Add the line of the record at which the cursors stand."""
        cdef Page page = self.page
        cdef Place** fixed = <Place**>self.fixed.data
        cdef char* out = self.lines.text.data + self.lines.text.size
        out = print_fields(fixed, FIXED_COLUMNS - 1, c"\t", out, &page)

        cdef int32_t i, key, layout = ints(self.info_ids)[record]
        cdef const int32_t* members = members_of(self.info_layouts, layout)
        cdef Place** info = <Place**>self.info.data
        cdef const char* keys = self.info_keys.text.data
        cdef const int64_t* bounds = <int64_t*>self.info_keys.bounds.data
        cdef char before = c"\t"
        for i in range(member_count(self.info_layouts, layout)):
            check_fits(out, &page)
            out[0] = before
            before = c";"
            key = members[i]
            out = print_text(keys + bounds[key], bounds[key + 1] - bounds[key] - 1, out + 1, &page)
            if info[key] != NULL:
                out = print_cell(info[key], out, &page)
        check_fits(out, &page)
        if self.formats is not None:
            out = self.print_samples(ints(self.formats.ids)[record], out, &page)
        out = print_cell(fixed[FIXED_COLUMNS - 1], out, &page)
        check_fits(out + 1, &page)
        out[0] = c"\n"
        self.lines.text.size = out + 1 - self.lines.text.data
        return end_line(self.lines)

    cdef char* print_samples(self, int32_t layout, char* out, const Page* page) except NULL:
        """Print a record's FORMAT and its samples, in the order in which they were chosen."""
        cdef const char* names = line_start(self.formats.names, layout)
        out[0] = c"\t"
        out = print_text(names, line_end(self.formats.names, layout) - names - 1, out + 1, page)
        cdef char* first = out
        cdef const char** starts = <const char**>self.sample_places.data
        cdef const char** ends = starts + self.chosen
        cdef Place** places
        cdef TilePrinter tile
        for tile in self.tiles:
            places = start_row(tile, self.formats, layout)
            if self.chosen:
                out = print_chosen_lanes(tile, places, out, page, starts, ends)
            else:
                out = print_every_lane(tile, places, out, page)
            check_fits(out, page)
            end_row(tile, places)
        cdef char* copy
        cdef Py_ssize_t i
        if self.chosen > 1:
            copy = room(self.unordered, out - first)
            memcpy(copy, first, out - first)
            out = first
            for i in range(self.chosen):
                memcpy(out, copy + (starts[i] - first), ends[i] - starts[i])
                out += ends[i] - starts[i]
        return out


def print_items(
    list cursors not None, Buffer continues not None, Buffer omitted not None, char after, char between,
    Py_ssize_t size
):
    """The entries of a dictionary that was stored as a table."""
    cdef Lines entries = Lines()
    cdef Buffer places = places_of(cursors)
    cdef Page page
    cdef char* out = open_page(&page, entries.text, size)
    cdef int32_t fields = len(cursors)
    cdef Py_ssize_t item
    for item in range(int_count(continues)):
        out = print_fields(<Place**>places.data, fields - ints(omitted)[item], between, out, &page)
        check_fits(out + 1, &page)
        out[0] = after if ints(continues)[item] else c"\n"
        out += 1
        if not ints(continues)[item]:
            entries.text.size = out - entries.text.data
            end_line(entries)
    require(out == page.limit and entries.text.size == <size_t>size, "a dictionary has the wrong length")
    return entries
