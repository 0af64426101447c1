"""Cuts samples at their colons, and annotations at their bars, into one column for each field."""

from cpython.ref cimport PyObject
from libc.stdint cimport int32_t, uint64_t, uint8_t

from gzdvcf.buffers.bits cimport ints, new_bytes, trailing_zeros
from gzdvcf.buffers.buffer cimport Buffer, append, room
from gzdvcf.buffers.lines cimport Lines
from gzdvcf.buffers.scan cimport cell_stops
from gzdvcf.columns.haplotypes cimport read_genotype, read_plain_row, separator_of
from gzdvcf.columns.layouts cimport Layouts, member_count, members_of
from gzdvcf.columns.split.cells cimport Cell, Cells
from gzdvcf.columns.split.site_splitter cimport SampleText, Sites


cdef struct Scanner:
    # The delimiters are found 64 bytes at a time. `stops` has a bit for each in the window that is ahead.
    const char* window
    uint64_t stops
    char between
    char after


cdef inline void start_scan(Scanner* scanner, const char* at, char between, char after) noexcept:
    scanner.window, scanner.stops, scanner.between, scanner.after = at - 64, 0, between, after


cdef inline const char* next_stop(Scanner* scanner) noexcept:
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
    Scanner* scanner, const char* text, const char* at, const char* end, Cell** out, int32_t fields,
    int32_t* omitted
) noexcept:
    """Cut one item, and give where it ends. The last field takes any that there is no column for."""
    cdef const char* stop
    cdef Cell* cell
    cdef int32_t field = 0
    while True:
        stop = next_stop(scanner)
        if stop[0] != scanner.between:
            break
        if field + 1 < fields:
            cell = out[field]
            cell.start, cell.length = at - text, stop - at
            out[field] = cell + 1
            field += 1
            at = stop + 1
    stop = min(stop, end)
    cell = out[field]
    cell.start, cell.length = at - text, stop - at
    out[field] = cell + 1
    omitted[0] = fields - 1 - field
    return stop


cdef class Tile:
    """The next `lanes` samples of every record. Tiles must be cut in order, as each moves the sites on."""

    # For each key. That of `haplotype_key` has only the genotypes that were escaped.
    cdef readonly list columns
    cdef readonly Buffer omitted
    cdef readonly Buffer haplotypes
    cdef readonly Buffer phased

    def __cinit__(self, Sites sites not None, Py_ssize_t lanes, int32_t haplotype_key):
        cdef Layouts layouts = sites.format_layouts
        cdef Py_ssize_t keys = len(layouts.keys)
        self.columns = [Cells(sites.text) for _ in range(keys)]
        self.omitted, self.haplotypes, self.phased = Buffer(), Buffer(), Buffer()
        cdef Buffer cursors = new_bytes(keys * sizeof(Cell*))
        cdef Buffer column, column_places = new_bytes(keys * sizeof(PyObject*))
        cdef Cell** out = <Cell**>cursors.data
        cdef PyObject** places = <PyObject**>column_places.data
        cdef Py_ssize_t row, lane, first_lane
        cdef int32_t field, fields, phased
        cdef char separator = 0
        cdef bint plain
        for field in range(keys):
            places[field] = <PyObject*>(<Cells>self.columns[field]).places
        cdef const char* text = sites.text.data
        cdef const char* at
        cdef const char* end
        cdef const int32_t* members
        cdef SampleText* sample_text
        cdef int32_t* omitted
        cdef uint8_t* codes
        cdef const char* genotype
        cdef Scanner scanner
        for row in range(sites.records):
            sample_text = <SampleText*>sites.sample_texts.data + row
            at, end = text + sample_text.start, text + sample_text.end
            members = members_of(layouts, ints(sites.format_ids)[row])
            fields = member_count(layouts, ints(sites.format_ids)[row])
            for field in range(fields):
                out[field] = <Cell*>room(<Buffer>places[members[field]], lanes * sizeof(Cell))
            omitted = <int32_t*>room(self.omitted, 4 * lanes)
            self.omitted.size += 4 * lanes * (fields > 1)
            first_lane = 0
            codes = NULL
            if members[0] == haplotype_key:
                codes = <uint8_t*>room(self.haplotypes, 2 * lanes)
                self.haplotypes.size += 2 * lanes
                phased = is_phased(at, end)
                append(self.phased, &phased, 4)
                # The last sample may end its line, so it goes the general way.
                separator = separator_of(phased)
                plain = fields == 1 and 4 * (lanes - 1) < end - at
                if plain and read_plain_row(at, lanes - 1, separator, codes):
                    first_lane = lanes - 1
                    at += 4 * first_lane
                    codes += 2 * first_lane
            start_scan(&scanner, at, c":", c"\t")
            for lane in range(first_lane, lanes):
                genotype = at
                at = split_fields(&scanner, text, at, end, out, fields, omitted + lane) + 1
                if codes != NULL:
                    out[0] -= read_genotype(genotype, genotype + (out[0] - 1).length, separator, codes)
                    codes += 2
            sample_text.start = at - text
            for field in range(fields):
                column = <Buffer>places[members[field]]
                column.size = <char*>out[field] - column.data


cdef inline bint is_phased(const char* at, const char* end) noexcept:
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
        cdef Buffer cursors = new_bytes(fields * sizeof(Cell*)), places
        cdef Cell** out = <Cell**>cursors.data
        cdef const char* text = entries.text.data
        cdef const char* at = text
        cdef const char* end = text + entries.text.size - 1
        cdef int32_t field, omitted, continues, batch = 256
        cdef Scanner scanner
        start_scan(&scanner, at, between, after)
        while at <= end:
            for field in range(fields):
                out[field] = <Cell*>room((<Cells>self.columns[field]).places, batch * sizeof(Cell))
            for _ in range(batch):
                at = split_fields(&scanner, text, at, end, out, fields, &omitted) + 1
                continues = (at - 1)[0] == after
                append(self.continues, &continues, 4)
                if fields > 1:
                    append(self.omitted, &omitted, 4)
                if at > end:
                    break
            for field in range(fields):
                places = (<Cells>self.columns[field]).places
                places.size = <char*>out[field] - places.data
