"""Gathers the columns of a field of numbers into packed rows, one for each record, with no text in between.

A row has equally many numbers for each sample, as in BCF. That of a record that lacks the field is empty.
"""

cimport cython
from libc.math cimport isinf
from libc.stdint cimport int16_t, int32_t, int64_t, int8_t, uint8_t
from libc.string cimport memcpy

from gzdvcf.buffers.bits cimport Bits, ints, new_bytes, zeroed_ints
from gzdvcf.buffers.buffer cimport Buffer, append, room
from gzdvcf.buffers.lines cimport line_count, line_end, line_start
from gzdvcf.buffers.slices cimport between, is_missing
from gzdvcf.codecs.stream cimport lane_mask
from gzdvcf.columns.decode.cell_cursor cimport Place, print_shape, skip_cell
from gzdvcf.columns.haplotypes cimport MISSING, NO_ALLELE, OTHER_SEPARATOR
from gzdvcf.columns.shapes cimport DECIMAL, MAX_WIDTH, PADDED, QUOTE
from gzdvcf.columns.typed.field_texts cimport Source, check_size
from gzdvcf.columns.typed.value_traits cimport (
    EXACT_DECIMALS, EXTREME, NO_INTEGER, NO_NUMBER, POWERS, Scientific, first_value, is_diploid,
    read_scientific, real_of, value_end,
)


cdef struct Value:
    # A value of the dictionary itself; or, if there is a divisor, one that comes from the next slot.
    int64_t bits
    double divisor
    bint is_misfit


cdef struct Entry:
    Py_ssize_t first
    int32_t count
    # Some number spans several slots, as one with an exponent does, so the cell is printed and read.
    bint is_composite


def gap_bits(int size, bint is_float):
    """The bits that stand for a missing number. One more stands for the fill after a sample's last."""
    if is_float:
        return 0x7F800001 if size == 4 else 0x7FF0000000000001
    return -(2 ** (8 * <object>size - 1))


@cython.final
cdef class NumberPacker:
    """Packs a field as numbers of `size` bytes.

    What they cannot hold is missing, and values past `width` are lost. Either sets `has_misfits`.
    """

    cdef int size
    cdef bint is_float, is_genotype
    cdef int32_t width
    cdef int64_t missing
    cdef readonly bint has_misfits
    cdef Buffer scratch
    # Of the rows at hand.
    cdef int32_t* widths
    cdef const int64_t* bounds

    def __cinit__(self, int size, bint is_float, bint is_genotype, int32_t width):
        self.size, self.is_float, self.is_genotype, self.width = size, is_float, is_genotype, width
        self.missing = gap_bits(size, is_float)
        self.scratch = Buffer()

    def pack(self, list sources, Py_ssize_t rows, Py_ssize_t lanes):
        """Pack a field, and give its rows and their bounds. A later source overrules an earlier one."""
        cdef Buffer widths = zeroed_ints(rows), bounds = new_bytes(8 * (rows + 1))
        cdef int64_t* ends = <int64_t*>bounds.data
        cdef Source source
        cdef Py_ssize_t row
        self.widths, self.bounds = ints(widths), ends
        for source in sources:
            source.check(rows, lanes)
            if source.matrix is None:
                self.convert_entries(source)
                self.measure_cells(source)
            else:
                self.measure_haplotypes(source)
        ends[0] = 0
        for row in range(rows):
            self.has_misfits |= self.widths[row] > self.width
            self.widths[row] = min(self.widths[row], self.width)
            ends[row + 1] = min(ends[row] + self.widths[row] * lanes * self.size, <int64_t>1 << 60)
        check_size(ends[rows])
        cdef Buffer packed = new_bytes(ends[rows])
        if self.size == 1:
            fill_rows(self, sources, <int8_t*>packed.data, rows, lanes)
        elif self.size == 2:
            fill_rows(self, sources, <int16_t*>packed.data, rows, lanes)
        elif self.size == 4:
            fill_rows(self, sources, <int32_t*>packed.data, rows, lanes)
        else:
            fill_rows(self, sources, <int64_t*>packed.data, rows, lanes)
        return packed, bounds

    cdef int convert_entries(self, Source source) except -1:
        """Work out each dictionary entry's values once, as far as they do not come from slots."""
        cdef bint has_shapes = source.cursor.place.steps != NULL
        cdef Py_ssize_t number, done = 0
        cdef const char* at
        cdef const char* end
        cdef const char* stop
        cdef Entry entry
        cdef Value value
        source.entry_table, source.value_table = Buffer(), Buffer()
        for number in range(line_count(source.entries)):
            end = line_end(source.entries, number) - 1
            at = first_value(line_start(source.entries, number), end, self.is_genotype)
            entry = Entry(done, 0, False)
            while at <= end:
                stop = value_end(at, end, self.is_genotype)
                if has_shapes and has_placeholder(at, stop):
                    value = Value(0, self.divisor_of(at[0]) if stop - at == 1 else 0, False)
                    entry.is_composite |= value.divisor == 0
                else:
                    value = self.converted(at, stop)
                append(source.value_table, &value, sizeof(value))
                entry.count += 1
                at = stop + 1
            done += entry.count
            append(source.entry_table, &entry, sizeof(entry))
        return 0

    cdef double divisor_of(self, uint8_t placeholder) noexcept:
        """What to divide this placeholder's slot by to get the value, or 0 if no division gives it."""
        cdef int decimals = placeholder & MAX_WIDTH if placeholder >= DECIMAL else 0
        if placeholder == QUOTE or decimals > (EXACT_DECIMALS if self.is_float else 0):
            return 0
        return POWERS[decimals]

    cdef Value converted(self, const char* at, const char* end) except *:
        """The bits of a value that is given as text, and whether it does not fit the type."""
        if is_missing(between(at, end)):
            return Value(self.missing, 0, False)
        cdef Scientific number
        cdef int traits = read_scientific(between(at, end), &number)
        if traits & NO_NUMBER or (traits & NO_INTEGER and not self.is_float):
            return Value(self.missing, 0, True)
        if not self.is_float:
            return self.integer(-<int64_t>number.digits if number.negative else number.digits)
        cdef double real = real_of(at, &number)
        cdef double held = <float>real if self.size == 4 else real
        return Value(self.float_bits(real), 0, traits & EXTREME and (held == 0 or isinf(held)))

    cdef inline Value integer(self, int64_t whole) noexcept:
        cdef bint fits = self.missing + 1 < whole <= ~self.missing and not (self.is_genotype and whole < 0)
        return Value(whole if fits else self.missing, 0, not fits)

    cdef inline int64_t float_bits(self, double real) noexcept:
        cdef float single = <float>real
        cdef int32_t narrow
        cdef int64_t wide
        memcpy(&narrow, &single, 4)
        memcpy(&wide, &real, 8)
        return narrow if self.size == 4 else wide

    cdef void measure_cells(self, Source source) noexcept:
        """Widen each row to the most values that a chosen sample has in this source."""
        cdef const Entry* entries = <Entry*>source.entry_table.data
        cdef const Place* place = &source.cursor.place
        cdef const int32_t* cells = ints(source.support.cells)
        cdef int32_t row, count, mask = lane_mask(&source.support.data), shift = source.support.data.shift
        cdef Py_ssize_t i
        for i in range(source.support.data.count):
            row, count = source.row_places[cells[i] >> shift], entries[place.id[i * place.id_step]].count
            if row >= 0 and count > self.widths[row] and source.lane_places[cells[i] & mask] >= 0:
                self.widths[row] = count

    cdef void measure_haplotypes(self, Source source) noexcept:
        """Widen each row to the ploidy of its chosen samples, or to one value for their phases."""
        cdef Py_ssize_t i, lane, lanes = source.lane_places.shape[0]
        cdef const uint8_t* codes
        cdef int32_t row
        for i in range(source.support.data.count):
            row = source.row_places[ints(source.support.cells)[i]]
            codes = <uint8_t*>source.matrix.data + 2 * i * lanes
            if row < 0:
                continue
            self.widths[row] = max(self.widths[row], 1)
            for lane in range(0 if source.gives_phases else lanes):
                if source.lane_places[lane] >= 0 and is_diploid(codes + 2 * lane):
                    self.widths[row] = max(self.widths[row], 2)
                    break


cdef inline bint has_placeholder(const char* at, const char* end) noexcept:
    while at < end and <uint8_t>at[0] < PADDED and at[0] != QUOTE:
        at += 1
    return at < end


cdef int fill_rows(NumberPacker packer, list sources, Bits* out, Py_ssize_t rows, Py_ssize_t lanes) except -1:
    """Make every sample of the measured rows missing, and then write each source over them."""
    cdef Py_ssize_t row, i, width
    cdef Bits missing = <Bits>packer.missing
    cdef Bits* at = out
    cdef Source source
    for row in range(rows):
        width = packer.widths[row]
        if width == 2:
            for i in range(lanes):
                at[2 * i], at[2 * i + 1] = missing, missing + 1
        elif width:
            for i in range(lanes * width):
                at[i] = missing + (width > 1)
            for i in range(lanes if width > 1 else 0):
                at[i * width] = missing
        at += lanes * width
    for source in sources:
        if source.matrix is None:
            put_cells(packer, source, out)
        else:
            put_haplotypes(packer, source, out)
    return 0


cdef int put_cells(NumberPacker packer, Source source, Bits* packed) except -1:
    """Write the values of a column of literals or shapes to their rows."""
    cdef Place* place = &source.cursor.place
    cdef const int32_t* cells = ints(source.support.cells)
    cdef const int32_t* row_places = &source.row_places[0]
    cdef const int32_t* lane_places = &source.lane_places[0]
    cdef const Entry* entries = <Entry*>source.entry_table.data
    cdef const Value* values = <Value*>source.value_table.data
    cdef int32_t row, lane, width, mask = lane_mask(&source.support.data), shift = source.support.data.shift
    cdef bint has_misfits = False
    cdef const int32_t** slot
    cdef const Entry* entry
    cdef Value value
    cdef Bits* out
    cdef Py_ssize_t i, k
    for i in range(source.support.data.count):
        row, lane = row_places[cells[i] >> shift], lane_places[cells[i] & mask]
        if row < 0 or lane < 0:
            skip_cell(place)
            continue
        entry, width = entries + place.id[0], packer.widths[row]
        out = <Bits*>(<char*>packed + packer.bounds[row]) + <Py_ssize_t>lane * width
        if entry.is_composite:
            put_printed(packer, source, out, width)
            continue
        place.id += place.id_step
        slot = place.slots
        for k in range(entry.count):
            value = values[entry.first + k]
            if value.divisor:
                if packer.is_float:
                    value.bits = packer.float_bits(slot[0][0] / value.divisor)
                else:
                    value = packer.integer(slot[0][0])
                slot[0] += 1
                slot += 1
            has_misfits |= value.is_misfit
            if k < width:
                out[k] = <Bits>value.bits
        for k in range(entry.count, width):
            out[k] = <Bits>(packer.missing + 1)
    packer.has_misfits |= has_misfits
    return 0


cdef int put_printed(NumberPacker packer, Source source, Bits* out, int32_t width) except -1:
    """Write the values of the next cell by printing it and reading the text."""
    cdef char* end = print_shape(&source.cursor.place, room(packer.scratch, source.cursor.place.longest + 1))
    cdef const char* at = first_value(packer.scratch.data, end, packer.is_genotype)
    cdef const char* stop
    cdef Value value
    cdef int32_t k
    end[0] = c"\n"
    for k in range(width):
        value = Value(packer.missing + 1, 0, False)
        if at <= end:
            stop = value_end(at, end, packer.is_genotype)
            value = packer.converted(at, stop)
            at = stop + 1
        out[k] = <Bits>value.bits
        packer.has_misfits |= value.is_misfit
    return 0


cdef inline Bits allele_of(uint8_t code, Bits missing) noexcept:
    """The packed value of a haplotype code.

    NO_ALLELE follows MISSING as the fill follows the missing value. Escapes are overwritten later.
    """
    code &= OTHER_SEPARATOR - 1
    return <Bits>(code + (-<Bits>(code >= MISSING) & <Bits>(missing - MISSING)))


cdef void put_alleles(const uint8_t* codes, Py_ssize_t count, Bits missing, Bits* out) noexcept:
    cdef Py_ssize_t i
    for i in range(count):
        out[i] = allele_of(codes[i], missing)


cdef void put_haplotypes(NumberPacker packer, Source source, Bits* packed) noexcept:
    """Write the alleles, or the phases, of a column of haplotypes to their rows."""
    cdef Py_ssize_t i, lane, k, width, lanes = source.lane_places.shape[0]
    cdef const int32_t* places = &source.lane_places[0]
    cdef Bits missing = <Bits>packer.missing
    cdef const uint8_t* codes
    cdef Bits* out
    cdef int32_t row
    cdef uint8_t phased
    cdef bint in_order = places[0] >= 0
    for lane in range(lanes):
        in_order &= places[lane] == places[0] + lane
    for i in range(source.support.data.count):
        row = source.row_places[ints(source.support.cells)[i]]
        codes = <uint8_t*>source.matrix.data + 2 * i * lanes
        if row < 0:
            continue
        out, width = <Bits*>(<char*>packed + packer.bounds[row]), packer.widths[row]
        if source.gives_phases:
            phased = ints(source.phased)[i]
            if in_order:
                out += places[0]
                for lane in range(lanes):
                    out[lane] = is_phased(codes[2 * lane], codes[2 * lane + 1], phased)
            for lane in range(0 if in_order else lanes):
                if places[lane] >= 0:
                    out[places[lane]] = is_phased(codes[2 * lane], codes[2 * lane + 1], phased)
        elif in_order and width == 2:
            put_alleles(codes, 2 * lanes, missing, out + 2 * places[0])
        else:
            for lane in range(lanes):
                for k in range(min(width, 2) if places[lane] >= 0 else 0):
                    out[places[lane] * width + k] = allele_of(codes[2 * lane + k], missing)


cdef inline uint8_t is_phased(uint8_t first, uint8_t second, uint8_t row_is_phased) noexcept:
    cdef uint8_t is_haploid = second == NO_ALLELE, has_bar = row_is_phased != (second >= OTHER_SEPARATOR)
    return is_haploid & (first != MISSING) | (is_haploid ^ 1) & has_bar
