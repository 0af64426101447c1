"""Cuts samples at their colons, and annotations at their bars, into one column for each field."""

cimport cython
from cpython.ref cimport PyObject
from libc.stdint cimport int32_t, uint64_t, uint8_t

from gzdvcf.buffers.bits cimport hot_loop, ints, new_bytes, trailing_zeros, zeroed_ints
from gzdvcf.buffers.buffer cimport Buffer, append, room
from gzdvcf.buffers.lines cimport Lines
from gzdvcf.buffers.scan cimport cell_stops, count_byte
from gzdvcf.columns.haplotypes cimport read_genotype, read_plain_row, separator_of
from gzdvcf.columns.layouts cimport Layouts, member_count, members_of
from gzdvcf.columns.split.cells cimport Cell, Cells
from gzdvcf.columns.split.site_splitter cimport SampleText, Sites


cdef enum:
    ITEM_BATCH = 256


cdef struct Scanner:
    # The delimiters are found 64 bytes at a time. `stops` has a bit for each in the window that is ahead.
    const char* window
    uint64_t stops
    char between
    char after


cdef inline void start_scan(Scanner* scanner, const char* at, char between, char after) noexcept nogil:
    scanner.window, scanner.stops, scanner.between, scanner.after = at - 64, 0, between, after


cdef inline const char* next_stop(Scanner* scanner) noexcept nogil:
    """The next of the scanner's two delimiters, or the next newline."""
    cdef uint64_t found
    cdef int part
    while scanner.stops == 0:
        scanner.window += 64
        for part in range(0, 64, 16):
            found = cell_stops(scanner.window + part, scanner.between, scanner.after)
            scanner.stops |= found << part
    cdef const char* stop = scanner.window + trailing_zeros(scanner.stops)
    scanner.stops &= scanner.stops - 1
    return stop


cdef inline const char* split_fields(
    Scanner* scanner, const char* text, const char* at, const char* end, Cell** out, Py_ssize_t item,
    int32_t fields,
    int32_t* omitted
) noexcept nogil:
    """Cut one item, and give where it ends. The last field takes any that there is no column for.

    Its cells go under its number in each of the columns, whatever earlier items omitted.
    """
    cdef const char* stop
    cdef int32_t field = 0
    while True:
        stop = next_stop(scanner)
        if stop[0] != scanner.between:
            break
        if field + 1 < fields:
            out[field][item] = Cell(at - text, stop - at)
            field += 1
            at = stop + 1
    stop = min(stop, end)
    out[field][item] = Cell(at - text, stop - at)
    omitted[0] = fields - 1 - field
    return stop


cdef inline Py_ssize_t close_gaps(
    Cell* cells, Py_ssize_t items, const int32_t* omitted, int32_t later
) noexcept nogil:
    """Drop the places of the items that omit a field with so many after it, and give how many are left."""
    cdef Py_ssize_t item, kept = 0
    for item in range(items):
        cells[kept] = cells[item]
        kept += omitted[item] <= later
    return kept


cdef inline int32_t most_of(const int32_t* counts, Py_ssize_t size) noexcept nogil:
    cdef int32_t most = 0
    cdef Py_ssize_t i
    for i in range(size):
        most = max(most, counts[i])
    return most


cdef inline void add_cells(
    Buffer places, Py_ssize_t items, const int32_t* omitted, int32_t most_omitted, int32_t later
) noexcept nogil:
    """Take in what `split_fields` wrote to the room of a column, for a field that has so many after it."""
    if most_omitted > later:
        items = close_gaps(<Cell*>(places.data + places.size), items, omitted, later)
    places.size += items * sizeof(Cell)


@cython.final
cdef class Tile:
    """The next `lanes` samples of every record. Tiles must be cut in order, as each moves the sites on."""

    # For each key. That of `haplotype_key` has only the genotypes that were escaped.
    cdef readonly list columns
    cdef readonly Buffer omitted
    cdef readonly Buffer haplotypes
    cdef readonly Buffer phased
    cdef readonly bint has_other_fields

    def __cinit__(self, Sites sites not None, Py_ssize_t lanes, int32_t haplotype_key):
        cdef Layouts layouts = sites.format_layouts
        cdef Py_ssize_t keys = len(layouts.keys)
        self.columns = [Cells(sites.text) for _ in range(keys)]
        self.omitted, self.haplotypes, self.phased = Buffer(), Buffer(), Buffer()
        self.has_other_fields = keys > 1
        cdef Buffer pointers = new_bytes(2 * keys * sizeof(void*))
        cdef PyObject** places = <PyObject**>pointers.data
        cdef Py_ssize_t key, row
        for key in range(keys):
            places[key] = <PyObject*>(<Cells>self.columns[key]).places
        reserve_cells(self, sites, lanes, places, haplotype_key)
        with nogil:
            for row in range(sites.records):
                self.cut_row(sites, row, lanes, haplotype_key, places, <Cell**>(places + keys))

    cdef inline int cut_row(
        self, Sites sites, Py_ssize_t row, Py_ssize_t lanes, int32_t haplotype_key, PyObject** places,
        Cell** out
    ) except -1 nogil:
        cdef const char* text = sites.text.data
        cdef SampleText* sample_text = <SampleText*>sites.sample_texts.data + row
        cdef const char* at = text + sample_text.start
        cdef const char* end = text + sample_text.end
        cdef const int32_t* members = members_of(sites.format_layouts, ints(sites.format_ids)[row])
        cdef int32_t field, phased, fields = member_count(sites.format_layouts, ints(sites.format_ids)[row])
        cdef Py_ssize_t lane, first_lane = 0, escapes = 0
        cdef uint8_t* codes = NULL
        cdef char separator = 0
        for field in range(fields):
            out[field] = <Cell*>room(<Buffer>places[members[field]], lanes * sizeof(Cell))
        cdef int32_t* omitted = <int32_t*>room(self.omitted, 4 * lanes)
        self.omitted.size += 4 * lanes * (fields > 1)
        if members[0] == haplotype_key:
            codes = <uint8_t*>room(self.haplotypes, 2 * lanes)
            self.haplotypes.size += 2 * lanes
            phased = is_phased(at, end)
            append(self.phased, &phased, 4)
            separator = separator_of(phased)
            # The last sample may end its line, so it goes the general way.
            if fields == 1 and 4 * (lanes - 1) < end - at:
                read_plain_lanes(at, lanes - 1, separator, codes, &first_lane)
                at += 4 * first_lane
        cdef Scanner scanner
        start_scan(&scanner, at, c":", c"\t")
        for lane in range(first_lane, lanes):
            at = split_fields(&scanner, text, at, end, out, lane, fields, omitted + lane) + 1
        sample_text.start = at - text
        cdef int32_t most_omitted = most_of(omitted, lanes) if fields > 1 else 0
        for field in range(codes != NULL, fields):
            add_cells(<Buffer>places[members[field]], lanes, omitted, most_omitted, fields - 1 - field)
        if codes != NULL:
            for lane in range(first_lane, lanes):
                at = text + out[0][lane].start
                if not read_genotype(at, at + out[0][lane].length, separator, codes + 2 * lane):
                    out[0][escapes] = out[0][lane]
                    escapes += 1
            add_cells(<Buffer>places[members[0]], escapes, NULL, 0, 0)
        return 0


cdef int reserve_cells(
    Tile tile, Sites sites, Py_ssize_t lanes, PyObject** places, int32_t haplotype_key
) except -1:
    """Give each column room for all its cells, since a buffer that grows is copied."""
    cdef Layouts layouts = sites.format_layouts
    cdef Buffer layout_rows = zeroed_ints(len(layouts)), key_rows = zeroed_ints(len(layouts.keys))
    cdef Py_ssize_t i, layout
    for i in range(sites.records):
        ints(layout_rows)[ints(sites.format_ids)[i]] += 1
    for layout in range(len(layouts)):
        for i in range(member_count(layouts, layout)):
            ints(key_rows)[members_of(layouts, layout)[i]] += ints(layout_rows)[layout]
    for i in range(len(layouts.keys)):
        room(<Buffer>places[i], (i != haplotype_key) * ints(key_rows)[i] * lanes * sizeof(Cell))
    if haplotype_key >= 0:
        room(tile.haplotypes, 2 * ints(key_rows)[haplotype_key] * lanes)
    return 0


cdef hot_loop read_plain_lanes(
    const char* text, Py_ssize_t lanes, char separator, uint8_t* codes, Py_ssize_t* done
) noexcept nogil:
    done[0] = lanes if read_plain_row(text, lanes, separator, codes) else 0


cdef inline bint is_phased(const char* at, const char* end) noexcept nogil:
    """Whether bars outnumber slashes among the first few samples."""
    cdef int balance = 0, i
    for i in range(min(end - at, 64)):
        balance += (at[i] == c"|") - (at[i] == c"/")
    return balance > 0


cdef class Items:
    """The entries of a dictionary as a table, with a row for each item of each entry."""

    cdef readonly list columns
    cdef readonly Buffer omitted
    # For each item: 1 if its entry goes on after it.
    cdef readonly Buffer continues

    def __cinit__(self, Lines entries not None, char after, char between, int32_t fields):
        self.columns = [Cells(entries.text) for _ in range(fields)]
        self.omitted, self.continues = Buffer(), Buffer()
        cdef Buffer pointers = new_bytes(fields * sizeof(Cell*)), places
        cdef Cell** out = <Cell**>pointers.data
        cdef const char* text = entries.text.data
        cdef const char* at = text
        cdef const char* end = text + entries.text.size - 1
        cdef Py_ssize_t item, items = count_byte(text, end, after) + len(entries)
        cdef int32_t field, most_omitted
        cdef int32_t omitted[ITEM_BATCH]
        cdef int32_t* continues = <int32_t*>room(self.continues, 4 * items)
        cdef Scanner scanner
        start_scan(&scanner, at, between, after)
        while at <= end:
            for field in range(fields):
                # Most items have every field, and a buffer that grows is copied.
                places = (<Cells>self.columns[field]).places
                out[field] = <Cell*>room(
                    places, (items + ITEM_BATCH if at == text else ITEM_BATCH) * sizeof(Cell)
                )
            item = 0
            while item < ITEM_BATCH and at <= end:
                at = split_fields(&scanner, text, at, end, out, item, fields, omitted + item) + 1
                continues[item] = (at - 1)[0] == after
                item += 1
            continues += item
            append(self.omitted, omitted, 4 * item * (fields > 1))
            most_omitted = most_of(omitted, item)
            for field in range(fields):
                add_cells(
                    (<Cells>self.columns[field]).places, item, omitted, most_omitted, fields - 1 - field
                )
        self.continues.size = 4 * items
