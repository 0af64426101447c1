"""The pieces of a format string, each of which prints its share of a record's text."""

cimport cython
from cpython.conversion cimport PyOS_double_to_string
from cpython.mem cimport PyMem_Free
from libc.math cimport fabs, trunc
from libc.stdint cimport int64_t
from libc.string cimport strlen

from gzdvcf.buffers.buffer cimport Buffer, append, append_byte, as_buffer
from gzdvcf.buffers.digits cimport is_digit, put_number, whole_number
from gzdvcf.buffers.lines cimport Lines, end_line, line_count
from gzdvcf.buffers.slices cimport Text, between, contents, end_of, find, is_missing, put
from gzdvcf.columns.typed.field_texts cimport FieldTexts, entry_of, ids_of, loaded, text_at
from gzdvcf.columns.typed.value_traits cimport (
    EXTREME, NO_NUMBER, Scientific, read_scientific, real_of, value_end,
)
from gzdvcf.expressions.conditions cimport Condition
from gzdvcf.expressions.numbers cimport Numbers, is_gap, lane_of
from gzdvcf.vcf.record cimport trimmed_line

from gzdvcf import limits
from gzdvcf.errors import LimitError

cdef enum:
    # The least number that has more digits than htslib prints of a Float.
    SEVEN_DIGITS = 1_000_000


cdef class Piece:
    """Prints for a record, or within brackets for one of its samples."""

    cdef int print(self, Py_ssize_t row, Py_ssize_t lane, Buffer out) except -1:
        raise NotImplementedError


def print_rows(list pieces not None, Py_ssize_t rows):
    """What the pieces print for each record, as rows that may hold any number of newlines."""
    cdef Lines printed = Lines()
    cdef size_t most = limits.MAX_ARRAY_BYTES
    cdef Py_ssize_t row
    cdef Piece piece
    for row in range(rows):
        for piece in pieces:
            piece.print(row, 0, printed.text)
        end_line(printed)
        if printed.text.size > most:
            raise LimitError(f"the format makes over {most:,} bytes of one block's records.")
    return printed


@cython.final
cdef class Literal(Piece):
    """The same text every time."""

    cdef Buffer text

    def __cinit__(self, bytes text not None):
        self.text = as_buffer(text)

    cdef int print(self, Py_ssize_t row, Py_ssize_t lane, Buffer out) except -1:
        return put(out, contents(self.text))


@cython.final
cdef class SampleName(Piece):
    """The sample's name, from a line for each."""

    cdef Lines names

    def __cinit__(self, bytes names not None):
        self.names = Lines(names)

    cdef int print(self, Py_ssize_t row, Py_ssize_t lane, Buffer out) except -1:
        return put(out, entry_of(self.names, lane))


@cython.final
cdef class EachSample(Piece):
    """Some pieces for each of so many samples, or for those that pass a condition."""

    cdef list pieces
    cdef Py_ssize_t lanes
    cdef Condition condition

    def __cinit__(self, Py_ssize_t lanes, Condition condition, *pieces):
        self.pieces, self.lanes = [<Piece?>piece for piece in pieces], lanes
        self.condition = condition if condition is not None and condition.lanes else None

    cdef int print(self, Py_ssize_t row, Py_ssize_t lane, Buffer out) except -1:
        cdef Py_ssize_t i, count = len(self.pieces)
        if self.condition is not None:
            self.condition.holds(row)
        for lane in range(self.lanes):
            if self.condition is None or self.condition.samples[lane]:
                for i in range(count):
                    (<Piece>self.pieces[i]).print(row, lane, out)
        return 0


@cython.final
cdef class Cell(Piece):
    """A field's cell, or the item at an index from 0. `kind` is its Type, by which numbers are spelled."""

    cdef FieldTexts texts
    cdef Py_ssize_t index
    cdef bint is_numeric, is_float, is_lone_item_any
    # What each entry prints as.
    cdef Lines spelled

    def __cinit__(self, FieldTexts texts not None, Py_ssize_t index, str kind, bint is_per_sample):
        self.texts, self.index = texts, index
        self.is_float, self.is_numeric = kind == "Float", kind in ("Integer", "Float")
        # In bcftools a lone number in INFO answers to any index.
        self.is_lone_item_any = self.is_numeric and not is_per_sample

    cdef int print(self, Py_ssize_t row, Py_ssize_t lane, Buffer out) except -1:
        if self.spelled is None:
            self.spell_entries()
        cdef Text text = entry_of(self.spelled, ids_of(self.texts, row)[lane if self.texts.lanes > 1 else 0])
        return put(out, text) if text.size else append_byte(out, c".")

    cdef int spell_entries(self) except -1:
        loaded(self.texts)
        if self.index < 0 and not self.is_numeric:
            self.spelled = self.texts.entries
            return 0
        cdef Lines spelled = Lines()
        cdef Py_ssize_t id
        for id in range(line_count(self.texts.entries)):
            self.spell(entry_of(self.texts.entries, id), spelled.text)
            append_byte(spelled.text, c"\n")
            end_line(spelled)
        self.spelled = spelled
        return 0

    cdef int spell(self, Text cell, Buffer out) except -1:
        cdef const char* at = cell.at
        cdef Text item
        cdef Py_ssize_t place = 0
        while at <= end_of(cell):
            item = between(at, value_end(at, end_of(cell), False))
            if self.index < 0 and place:
                append_byte(out, c",")
            if self.index < 0 or place == self.index or (self.is_lone_item_any and item.size == cell.size):
                put_numeral(out, item, self.is_float) if self.is_numeric else put(out, item)
            at, place = end_of(item) + 1, place + 1
        return 0


cdef int put_numeral(Buffer out, Text item, bint is_float) except -1:
    """Append a number as htslib spells it, or as it stands if that would change its value."""
    cdef Scientific number
    if is_missing(item):
        return append_byte(out, c".")
    if item.at[0] != c"0" and whole_number(item) > 0 and (item.size < 7 or not is_float):
        return put(out, item)
    cdef int traits = read_scientific(item, &number)
    if traits & (NO_NUMBER | EXTREME):
        return put(out, item)
    cdef double real = real_of(item.at, &number)
    if not is_float:
        return put_real(out, real) if real == trunc(real) and fabs(real) < 1e15 else put(out, item)
    while number.digits >= SEVEN_DIGITS and number.digits % 10 == 0:
        number.digits //= 10
    if number.digits >= SEVEN_DIGITS:
        return put(out, item)
    if 1e-4 <= fabs(real) < SEVEN_DIGITS and is_tidy(item):
        return put(out, item)
    return put_six_digits(out, real)


cdef inline bint is_tidy(Text item) noexcept:
    """Whether a number is plain digits with a point, and has no zero to spare."""
    cdef const char* at = item.at + (item.at[0] == c"-")
    cdef const char* point = find(at, end_of(item), c".")
    if point == at or point == end_of(item) or (at[0] == c"0" and point > at + 1) or not is_digit(at[0]):
        return False
    return whole_number(between(point + 1, end_of(item))) % 10 > 0


cdef int put_real(Buffer out, double value) except -1:
    """Append a number that was worked out: whole if it is, and else to six digits."""
    if value != trunc(value) or not fabs(value) < 1e15:
        return put_six_digits(out, value)
    if value < 0:
        append_byte(out, c"-")
    return put_number(out, <int64_t>fabs(value))


cdef int put_six_digits(Buffer out, double value) except -1:
    cdef char* text = PyOS_double_to_string(value, c"g", 6, 0, NULL)
    try:
        return append(out, text, strlen(text))
    finally:
        PyMem_Free(text)


@cython.final
cdef class Values(Piece):
    """What an expression gives, between commas."""

    cdef Numbers numbers
    cdef Py_ssize_t row

    def __cinit__(self, Numbers numbers not None):
        self.numbers, self.row = numbers, -1

    cdef int print(self, Py_ssize_t row, Py_ssize_t lane, Buffer out) except -1:
        if row != self.row:
            self.numbers.evaluate(row)
            self.row = row
        cdef const double* values = lane_of(self.numbers, lane)
        cdef Py_ssize_t i
        for i in range(self.numbers.width):
            if i:
                append_byte(out, c",")
            append_byte(out, c".") if is_gap(values[i]) else put_real(out, values[i])
        return 0


@cython.final
cdef class Label(Piece):
    """The line that a small whole number picks."""

    cdef Numbers numbers
    cdef Lines labels

    def __cinit__(self, Numbers numbers not None, bytes labels not None):
        self.numbers, self.labels = numbers, Lines(labels)

    cdef int print(self, Py_ssize_t row, Py_ssize_t lane, Buffer out) except -1:
        self.numbers.evaluate(row)
        return put(out, entry_of(self.labels, <Py_ssize_t>self.numbers.values[0]))


@cython.final
cdef class SpelledGenotype(Piece):
    """A genotype with each allele's bases in place of its number."""

    cdef FieldTexts genotypes, ref, alt

    def __cinit__(self, FieldTexts genotypes not None, FieldTexts ref not None, FieldTexts alt not None):
        self.genotypes, self.ref, self.alt = genotypes, ref, alt

    cdef int print(self, Py_ssize_t row, Py_ssize_t lane, Buffer out) except -1:
        loaded(self.genotypes)
        loaded(self.ref)
        loaded(self.alt)
        cdef Text allele, call = text_at(self.genotypes, row, lane)
        cdef const char* at = call.at
        cdef const char* stop
        cdef int64_t number
        while at <= end_of(call):
            stop = value_end(at, end_of(call), True)
            number = whole_number(between(at, stop))
            allele = text_at(self.ref, row, 0)
            if number:
                allele = column_at(text_at(self.alt, row, 0), c",", number - 1)
            put(out, allele) if allele.size else append(out, b".", stop > at or not call.size)
            append(out, stop, stop < end_of(call))
            at = stop + 1
        return 0


cdef Text rest_from(Text text, char separator, int64_t place) noexcept:
    """All from the item at a place on. It is empty if there is none."""
    cdef const char* at = text.at if place >= 0 else end_of(text)
    while place > 0 and at < end_of(text):
        at, place = min(find(at, end_of(text), separator) + 1, end_of(text)), place - 1
    return between(at, end_of(text))


cdef inline Text column_at(Text text, char separator, int64_t place) noexcept:
    text = rest_from(text, separator, place)
    return between(text.at, find(text.at, end_of(text), separator))


@cython.final
cdef class LineColumns(Piece):
    """One column of the record's line, or all from there on."""

    cdef FieldTexts lines
    cdef int first
    cdef bint takes_rest

    def __cinit__(self, FieldTexts lines not None, int first, bint takes_rest):
        self.lines, self.first, self.takes_rest = lines, first, takes_rest

    cdef int print(self, Py_ssize_t row, Py_ssize_t lane, Buffer out) except -1:
        loaded(self.lines)
        cdef Text text = text_at(self.lines, row, 0)
        text = trimmed_line(text.at, end_of(text))
        text = rest_from(text, c"\t", self.first) if self.takes_rest else column_at(text, c"\t", self.first)
        return put(out, text) if text.size else append_byte(out, c".")
