"""One field of some records as text: its distinct cells, and which of them each record and sample has.

What is worked out from a cell is then worked out once, however many have it.
"""

cimport cython
from libc.stdint cimport uint16_t, uint32_t, uint64_t, uint8_t
from libc.string cimport memset

from gzdvcf.buffers.bits cimport GOLDEN, ints, new_bytes, new_ints, zeroed_ints
from gzdvcf.buffers.buffer cimport append, append_byte, append_int64, room
from gzdvcf.buffers.digits cimport put_number
from gzdvcf.buffers.lines cimport end_line, line_count
from gzdvcf.buffers.slices cimport put
from gzdvcf.codecs.stream cimport lane_mask
from gzdvcf.codecs.varint cimport require
from gzdvcf.columns.decode.cell_cursor cimport Place, print_shape, skip_cell
from gzdvcf.columns.haplotypes cimport print_genotype
from gzdvcf.vcf.loci cimport NO_CONTIG, Loci, locus_at, locus_count

from gzdvcf import limits
from gzdvcf.errors import LimitError


cdef enum:
    RECENT_BITS = 13
    GENOTYPE_CODES = 1 << 16


# A cell of up to two numbers that was printed lately. An `entry` of 0 marks a free place.
cdef struct Recent:
    uint64_t numbers
    int32_t shape
    int32_t entry


cdef class Source:
    """A column that holds some of a field. Each of its rows and lanes has a place in the result, or -1."""

    @staticmethod
    def of_cells(Lines entries not None, Cursor cursor not None, row_places, lane_places):
        """A column of literals or shapes, with a cursor at its first cell. It can be read once."""
        cdef Source source = new_source(cursor.support, row_places, lane_places)
        source.entries, source.cursor = entries, cursor
        return source

    @staticmethod
    def of_haplotypes(
        Buffer matrix not None, Buffer phased not None, bint gives_phases, Support rows not None, row_places,
        lane_places
    ):
        """A column of haplotypes. As numbers it gives each sample's alleles, or 1 if they are phased."""
        cdef Source source = new_source(rows, row_places, lane_places)
        source.matrix, source.phased, source.gives_phases = matrix, phased, gives_phases
        if matrix.size != <size_t>(2 * rows.data.count * source.lane_places.shape[0]):
            raise ValueError("the haplotypes do not fill their rows")
        return source

    cdef int check(self, Py_ssize_t rows, Py_ssize_t lanes) except -1:
        """Make sure that all its places lie in a result of this size."""
        cdef Py_ssize_t i
        cdef bint fits = self.support.data.rows == self.row_places.shape[0]
        fits &= self.support.data.lanes <= self.lane_places.shape[0]
        for i in range(self.row_places.shape[0]):
            fits &= self.row_places[i] < rows
        for i in range(self.lane_places.shape[0]):
            fits &= self.lane_places[i] < lanes
        if not fits:
            raise ValueError("some cells have no place")
        return 0


cdef Source new_source(Support support, row_places, lane_places):
    cdef Source source = Source()
    source.support, source.row_places, source.lane_places = support, row_places, lane_places
    return source


@cython.final
cdef class FieldTexts:
    """A field's cells, gathered when first needed from the Sources that `find_sources` gives.

    A later source overrules an earlier one. Where none has a cell there is a dot.
    """

    def __cinit__(self, find_sources, Py_ssize_t rows, Py_ssize_t lanes):
        self.find_sources, self.rows, self.lanes = find_sources, rows, lanes

    def packed(self):
        """A row of bytes for each record, and their bounds. It is empty, or has a tab after each cell."""
        cdef Lines packed = Lines()
        cdef Py_ssize_t row, lane
        loaded(self)
        for row in range(self.rows):
            for lane in range(self.lanes if has_field(self, row) else 0):
                put(packed.text, text_at(self, row, lane))
                append_byte(packed.text, c"\t")
            end_line(packed)
            if packed.text.size >> 30:
                check_size(packed.text.size)
        return packed.text, packed.bounds

    cdef int load(self) except -1:
        cdef Source source
        cdef list sources = self.find_sources()
        check_size(4 * <object>self.rows * self.lanes)
        self.ids, self.present = zeroed_ints(self.rows * self.lanes), new_bytes(self.rows)
        memset(self.present.data, 0, self.rows)
        self.entries, self.find_sources = Lines(b".\n"), None
        for source in sources:
            source.check(self.rows, self.lanes)
            if source.matrix is None:
                self.add_cells(source)
            else:
                self.add_haplotypes(source)
        return 0

    cdef int add_cells(self, Source source) except -1:
        # A copy of its own, which the compiler can keep in registers.
        cdef Place place = source.cursor.place
        cdef const int32_t* cells = source.support.data.cells
        cdef const int32_t* lane_places = &source.lane_places[0]
        cdef int32_t* ids = NULL
        cdef int32_t lane, row = -1, last_row = -1, first = line_count(self.entries)
        cdef int32_t mask = lane_mask(&source.support.data), shift = source.support.data.shift
        cdef Py_ssize_t i
        cdef Buffer table = zeroed_ints(0 if place.steps == NULL else sizeof(Recent) // 4 << RECENT_BITS)
        cdef Recent* recent = <Recent*>table.data
        if place.steps == NULL:
            for i in range(line_count(source.entries)):
                append_int64(self.entries.bounds, self.entries.text.size + place.bounds[i + 1])
            append(self.entries.text, place.text, source.entries.text.size)
        for i in range(source.support.data.count):
            if cells[i] >> shift != last_row:
                last_row = cells[i] >> shift
                row = source.row_places[last_row]
                ids = ints(self.ids) + row * self.lanes if row >= 0 else NULL
            lane = lane_places[cells[i] & mask]
            if ids == NULL or lane < 0:
                skip_cell(&place)
                continue
            self.present.data[row] = True
            if place.steps == NULL:
                ids[lane] = first + place.id[0]
                place.id += place.id_step
            else:
                ids[lane] = entry_for_shape(&place, recent, self.entries)
        return 0

    cdef int add_haplotypes(self, Source source) except -1:
        cdef Py_ssize_t i, lane, lanes = source.lane_places.shape[0]
        # The entry of each pair of codes, in rows of either separator.
        cdef Buffer known = zeroed_ints(2 * GENOTYPE_CODES), text = self.entries.text
        cdef const uint16_t* pairs
        cdef int32_t* entry_of_pair
        cdef int32_t* ids
        cdef int32_t row
        cdef bint phased
        for i in range(source.support.data.count):
            row, phased = source.row_places[source.support.data.cells[i]], ints(source.phased)[i] != 0
            if row < 0:
                continue
            self.present.data[row] = True
            pairs, ids = <uint16_t*>source.matrix.data + i * lanes, ints(self.ids) + row * self.lanes
            entry_of_pair = ints(known) + phased * GENOTYPE_CODES
            for lane in range(lanes):
                if source.lane_places[lane] < 0:
                    continue
                if not entry_of_pair[pairs[lane]]:
                    text.size = print_genotype(<uint8_t*>(pairs + lane), phased, room(text, 8)) - text.data
                    entry_of_pair[pairs[lane]] = end_entry(self.entries)
                ids[source.lane_places[lane]] = entry_of_pair[pairs[lane]]
        return 0


cdef inline int32_t entry_for_shape(Place* place, Recent* recent, Lines entries) except -1:
    """Take the next cell of a column of shapes. It is printed unless a recent one was the same."""
    cdef int32_t shape = place.id[0], slots = place.first_steps[shape + 1] - place.first_steps[shape] - 1
    if slots > 2:
        return print_entry(place, entries)
    cdef uint64_t numbers = <uint32_t>place.slots[0][0] if slots else 0
    if slots == 2:
        numbers |= <uint64_t>place.slots[1][0] << 32
    recent += <uint32_t>((numbers + (numbers >> 22) + (shape << 20)) * GOLDEN) >> (32 - RECENT_BITS)
    if not (recent.entry and recent.numbers == numbers and recent.shape == shape):
        recent[0] = Recent(numbers, shape, print_entry(place, entries))
        return recent.entry
    if slots:
        place.slots[0] += 1
    if slots == 2:
        place.slots[1] += 1
    place.id += place.id_step
    return recent.entry


cdef inline int32_t print_entry(Place* place, Lines entries) except -1:
    cdef Place passed = place[0]
    cdef char* end = print_shape(&passed, room(entries.text, place.longest))
    place.id = passed.id
    entries.text.size = end - entries.text.data
    return end_entry(entries)


cdef inline int32_t end_entry(Lines entries) except -1:
    """Make an entry of what was printed since the last, and give its number."""
    append_byte(entries.text, c"\n")
    end_line(entries)
    if entries.text.size >> 30:
        check_size(entries.text.size)
    return line_count(entries) - 1


cpdef int check_size(size) except -1:
    if size > limits.MAX_ARRAY_BYTES:
        raise LimitError(f"one field of one block would take {size:,} bytes. Choose fewer samples.")
    return 0


def column_of_loci(Loci loci not None, bytes field not None):
    """CHROM, POS or END as a column of literals: its entries, and the entry of each row."""
    cdef bint is_contig = field == b"CHROM", is_end = field == b"END"
    cdef Lines entries = Lines(b"".join([name + b"\n" for name in loci.names if is_contig]))
    cdef Buffer ids = new_ints(locus_count(loci))
    cdef Py_ssize_t row
    for row in range(locus_count(loci)):
        require(locus_at(loci, row).contig != NO_CONTIG, "a record has no place")
        if is_contig:
            ints(ids)[row] = locus_at(loci, row).contig
        else:
            put_number(entries.text, locus_at(loci, row).end if is_end else locus_at(loci, row).pos)
            ints(ids)[row] = end_entry(entries)
    return entries, ids
