"""Cuts lines into the cells of their site columns, and notes where their samples start."""

cimport cython
from cpython.ref cimport PyObject
from libc.stdint cimport int32_t, uint64_t

from gzdvcf.buffers.bits cimport int_count, ints, load64, new_ints, trailing_zeros
from gzdvcf.buffers.buffer cimport append, room
from gzdvcf.buffers.lines cimport Cut, Lines, line_count, line_cut, line_end, line_start
from gzdvcf.buffers.scan cimport cell_end, count_byte, find_stop, scan_places
from gzdvcf.buffers.slices cimport Text, between, end_of, same
from gzdvcf.columns.layouts cimport member_count
from gzdvcf.columns.split.cells cimport Cell, Cells
from gzdvcf.columns.split.dictionary cimport Dictionary, intern, same_bytes
from gzdvcf.vcf.record cimport INFO, column_of, has_site_columns

from array import array

from gzdvcf import limits


cdef enum:
    # A line may not stand for more sample cells than this many times its length, omitted ones included.
    CELLS_PER_BYTE = 16


cdef struct InfoKey:
    # The key's text, with its `=` if it has a value, at its first use in the block.
    const char* text
    int32_t length
    bint has_value
    # Its cells. The Sites object keeps them alive.
    PyObject* places
    int32_t last_row
    # The first key of the name that followed this one last time, and the next key of this name, or -1.
    int32_t successor
    int32_t repeat


cdef inline bint is_at(const InfoKey* key, const char* at, const char* end) noexcept:
    """Whether the INFO item that starts at `at` has this key."""
    if key.length > end - at:
        return False
    if 0 < key.length <= 8:
        if (load64(at) ^ load64(key.text)) << (64 - 8 * key.length):
            return False
    elif not same_bytes(at, key.text, key.length):
        return False
    return key.has_value or at + key.length == end or at[key.length] == c";"


@cython.internal
@cython.final
cdef class InfoSplitter:
    """Cuts each INFO into a cell for each of its keys, and numbers the layouts that it meets."""

    cdef Sites sites
    cdef Buffer keys, first_keys, members
    cdef Dictionary names, layouts
    cdef int32_t usual_first, last_layout

    def __cinit__(self, Sites sites):
        self.sites = sites
        self.keys, self.first_keys, self.members = Buffer(), Buffer(), new_ints(limits.MAX_COLUMNS)
        self.names, self.layouts = Dictionary(), Dictionary()
        self.usual_first = self.last_layout = -1

    cdef int32_t new_key(self, const char* text, int32_t length) except -1:
        """Add a key with an empty column, and give its number."""
        cdef int32_t number = self.keys.size // sizeof(InfoKey)
        cdef Cells cells = Cells(self.sites.text)
        cdef InfoKey key
        key.text, key.length = text, length
        key.has_value = length > 0 and text[length - 1] == c"="
        key.places = <PyObject*>cells.places
        key.last_row = key.successor = key.repeat = -1
        append(self.keys, &key, sizeof(key))
        self.sites.info_layouts.keys.append(text[:length])
        self.sites.info.append(cells)
        return number

    cdef int32_t look_up(self, const char* at, const char* end) except -1:
        """The first key of the name that starts at `at`."""
        cdef const char* stop = min(find_stop(at, c"=", c";"), end)
        cdef int32_t key, length = stop - at + (stop < end and stop[0] == c"=")
        cdef int32_t name = intern(self.names, at, length)
        if name == int_count(self.first_keys):
            key = self.new_key(at, length)
            append(self.first_keys, &key, 4)
        return ints(self.first_keys)[name]

    cdef int32_t split(self, const char* at, const char* end, int32_t row) except -1:
        """Add one INFO's values to their columns, and give its layout."""
        cdef InfoKey* keys = <InfoKey*>self.keys.data
        cdef int32_t* members = ints(self.members)
        cdef const char* text = self.sites.text.data
        cdef const char* stop
        cdef Cell cell
        cdef int32_t count = 0, key = self.usual_first, repeat, changed = self.last_layout < 0
        # The next semicolon is found apart from the keys, so that one item need not wait for the last.
        cdef const char* window = at
        cdef uint64_t semicolons = scan_places(window, c";")
        while at <= end:
            while not semicolons and window + 64 < end:
                window += 64
                semicolons = scan_places(window, c";")
            stop = min(window + trailing_zeros(semicolons), end) if semicolons else end
            semicolons &= semicolons - 1
            if key < 0 or not is_at(keys + key, at, end):
                key = self.look_up(at, end)
                keys = <InfoKey*>self.keys.data
                if count:
                    keys[members[count - 1]].successor = key
                else:
                    self.usual_first = key
            while keys[key].last_row == row:
                if keys[key].repeat < 0:
                    repeat = self.new_key(at, keys[key].length)
                    keys = <InfoKey*>self.keys.data
                    keys[key].repeat = repeat
                key = keys[key].repeat
            keys[key].last_row = row
            changed |= members[count] ^ key
            members[count] = key
            count += 1
            if keys[key].has_value:
                cell.start, cell.length = at + keys[key].length - text, stop - at - keys[key].length
                append(<Buffer>keys[key].places, &cell, sizeof(cell))
            at = stop + 1
            key = keys[key].successor
        if changed or count != member_count(self.sites.info_layouts, self.last_layout):
            self.last_layout = intern(self.layouts, <char*>members, 4 * count)
            if self.last_layout == int_count(self.sites.info_layouts.starts) - 1:
                self.sites.info_layouts.add(members, count)
        return self.last_layout


@cython.internal
@cython.final
cdef class FormatSplitter:
    """Numbers the keys and the layouts of the FORMAT cells that it is shown."""

    cdef Layouts layouts
    cdef Dictionary spellings
    # The layout of each spelling, or -1 until a record has it.
    cdef Buffer layout_of
    cdef dict numbers
    cdef Text latest
    cdef int32_t latest_spelling

    def __cinit__(self, Layouts layouts):
        self.layouts, self.spellings, self.layout_of, self.numbers = layouts, Dictionary(), Buffer(), {}
        self.latest.size = -1

    cdef int32_t layout(self, const char* at, const char* end, Py_ssize_t most_keys) except -2:
        """The layout of a FORMAT, or -1 if its keys would be too many for the record or the table."""
        if not same(between(at, end), self.latest):
            self.latest, self.latest_spelling = between(at, end), intern(self.spellings, at, end - at)
        cdef int32_t layout = -1, spelling = self.latest_spelling
        if spelling == int_count(self.layout_of):
            append(self.layout_of, &layout, 4)
        layout = ints(self.layout_of)[spelling]
        if layout >= 0:
            return layout if member_count(self.layouts, layout) <= most_keys else -1
        if count_byte(at, end, c":") < min(most_keys, limits.MAX_COLUMNS - len(self.layouts.keys)):
            layout = ints(self.layout_of)[spelling] = len(self.layouts)
            self.layouts.append(self.members(at[:end - at].split(b":")))
        return layout

    cdef list members(self, list names):
        """The key of each name in one FORMAT. A repeated name has another key each time."""
        members, uses = [], {}
        for name in names:
            uses[name] = uses.get(name, 0) + 1
            # Only a leading GT can be a column of haplotypes, so it has a key to itself.
            key = name, uses[name], name == b"GT" and not members
            if key not in self.numbers:
                self.numbers[key] = len(self.layouts.keys)
                self.layouts.keys.append(name)
            members.append(self.numbers[key])
        return members


cdef class Sites:
    """The records among some lines. A line without the columns of a record is escaped."""

    def __cinit__(self, Lines lines not None, Py_ssize_t samples):
        self.text = lines.text
        self.escaped_rows, self.info = array("i"), []
        self.fixed = [Cells(lines.text) for _ in range(FIXED_COLUMNS)]
        self.info_layouts, self.format_layouts = Layouts([]), Layouts([])
        self.info_ids, self.format_ids, self.sample_texts = Buffer(), Buffer(), Buffer()
        cdef InfoSplitter info = InfoSplitter(self)
        cdef FormatSplitter formats = FormatSplitter(self.format_layouts)
        cdef Py_ssize_t row, column, spare, most_keys = limits.MAX_COLUMNS
        cdef Cell* cells[FIXED_COLUMNS]
        for column in range(FIXED_COLUMNS):
            cells[column] = <Cell*>room((<Cells>self.fixed[column]).places, line_count(lines) * sizeof(Cell))
        cdef const char* text = lines.text.data
        cdef const char* at
        cdef const char* newline
        cdef const char* end
        cdef const char* stop
        cdef const Cut* cut
        cdef Text cell
        cdef SampleText sample_text
        cdef int32_t layout = 0
        for row in range(line_count(lines)):
            at, newline, cut = line_start(lines, row), line_end(lines, row) - 1, line_cut(lines, row)
            if not has_site_columns(at, cut):
                self.escaped_rows.append(row)
                continue
            for column in range(FIXED_COLUMNS - 1):
                cell = column_of(at, cut, column)
                cells[column][self.records] = Cell(cell.at - text, cell.size)
            end = newline - ((newline - 1)[0] == c"\r")
            cell = column_of(at, cut, INFO)
            at, stop = cell.at, min(end_of(cell), end)
            spare = most_keys - len(self.info)
            if stop - at >= spare and count_byte(at, stop, c";") >= spare:
                layout = -1
            elif samples:
                end = end_of_samples(stop, end, samples)
                layout = -1
                if end != NULL:
                    sample_text.start = cell_end(stop + 1) + 1 - text
                    sample_text.end = end - text
                    layout = formats.layout(
                        stop + 1, text + sample_text.start - 1, CELLS_PER_BYTE * (end - stop) // samples
                    )
            else:
                end, layout = stop, 0
            if layout < 0:
                self.escaped_rows.append(row)
                continue
            if samples:
                append(self.format_ids, &layout, 4)
                append(self.sample_texts, &sample_text, sizeof(sample_text))
            layout = info.split(at, stop, self.records)
            append(self.info_ids, &layout, 4)
            cells[FIXED_COLUMNS - 1][self.records] = Cell(end - text, newline - end)
            self.records += 1
        for column in range(FIXED_COLUMNS):
            (<Cells>self.fixed[column]).places.size = self.records * sizeof(Cell)


cdef inline const char* end_of_samples(const char* info_end, const char* end, Py_ssize_t samples) noexcept:
    """Where the last sample ends, before any spare tabs. NULL if there are too few columns, or too many."""
    cdef Py_ssize_t spare = count_byte(info_end, end, c"\t") - samples - 1
    while spare > 0 and (end - 1)[0] == c"\t":
        end -= 1
        spare -= 1
    if spare:
        return NULL
    return end
