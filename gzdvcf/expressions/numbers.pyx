"""The parts of an expression that give numbers. Each works out one record at a time, for all its samples."""

cimport cython
from libc.float cimport FLT_MAX, FLT_MIN
from libc.math cimport fabs, fmod, trunc
from libc.stdint cimport int32_t

from gzdvcf.buffers.buffer cimport append, room
from gzdvcf.buffers.lines cimport line_count
from gzdvcf.buffers.slices cimport Text, between, end_of, is_missing
from gzdvcf.columns.typed.field_texts cimport check_size, entry_of, has_field, ids_of, loaded
from gzdvcf.columns.typed.value_traits cimport (
    NO_NUMBER, Scientific, first_value, read_scientific, real_of, value_end,
)

from gzdvcf.errors import UsageError


cdef class Numbers:
    """What a record gives for some part of an expression. One that lacks a field gives a missing value."""

    def __cinit__(self, *_):
        self.store = Buffer()

    cdef int evaluate(self, Py_ssize_t row) except -1:
        raise NotImplementedError

    cdef double* resize(self, Py_ssize_t width) except NULL:
        cdef size_t size = max(self.lanes, 1) * width * sizeof(double)
        if size > self.store.capacity:
            check_size(size)
        self.width, self.values = width, <double*>room(self.store, size)
        return self.values

    cdef int set_all(self, double value) except -1:
        """Give every lane this one value."""
        cdef double* out = self.resize(1)
        cdef Py_ssize_t lane
        for lane in range(max(self.lanes, 1)):
            out[lane] = value
        return 0


@cython.final
cdef class Constant(Numbers):
    """A number, or with None the missing value."""

    def __cinit__(self, value):
        self.set_all(MISSING if value is None else value)

    cdef int evaluate(self, Py_ssize_t row) except -1:
        return 0


@cython.final
cdef class Presence(Numbers):
    """1 if the record has a field, and else 0."""

    cdef FieldTexts texts

    def __cinit__(self, FieldTexts texts not None):
        self.texts = texts

    cdef int evaluate(self, Py_ssize_t row) except -1:
        loaded(self.texts)
        return self.set_all(has_field(self.texts, row))


@cython.final
cdef class CellNumbers:
    """The numbers in each distinct cell of a field. What is no number is missing, as by default is a dot."""

    def __cinit__(self, FieldTexts texts not None, Reading reading, dot=None):
        self.texts, self.reading, self.dot = texts, reading, MISSING if dot is None else dot

    cdef int load(self) except -1:
        if self.starts != NULL:
            return 0
        loaded(self.texts)
        cdef Py_ssize_t id, count = line_count(self.texts.entries)
        cdef const char* at
        cdef const char* stop
        cdef double value
        cdef Text cell, item
        self.value_table, self.start_table = Buffer(), Buffer()
        cdef Py_ssize_t* starts = <Py_ssize_t*>room(self.start_table, (count + 1) * sizeof(Py_ssize_t))
        starts[0] = 0
        for id in range(count):
            cell = entry_of(self.texts.entries, id)
            at = first_value(cell.at, end_of(cell), self.reading == ALLELES)
            while at <= end_of(cell):
                stop = end_of(cell)
                if self.reading != LENGTH:
                    stop = value_end(at, stop, self.reading == ALLELES)
                item = between(at, stop)
                value = self.dot if is_missing(item) else number_of(item, self.reading)
                append(self.value_table, &value, sizeof(value))
                at = stop + 1
            starts[id + 1] = self.value_table.size // sizeof(double)
        self.values, self.starts = <double*>self.value_table.data, starts
        return 0


cdef inline double number_of(Text text, Reading reading) except? -1:
    if reading == LENGTHS or reading == LENGTH:
        return text.size
    cdef Scientific number
    if read_scientific(text, &number) & NO_NUMBER:
        return MISSING
    cdef double real = real_of(text.at, &number)
    # bcftools computes with 32 bits of each Float. What those cannot hold at all is kept as it is.
    return <float>real if reading == FLOATS and FLT_MIN <= fabs(real) <= FLT_MAX else real


@cython.final
cdef class FieldNumbers(Numbers):
    """The values of a field that a subscript picks, in the samples of a mask. A site field has no mask.

    With `genotypes`, a sample has instead the values at the places of its alleles.
    """

    cdef CellNumbers cells, genotypes
    cdef bytes mask
    cdef const int32_t[::1] picks
    cdef Py_ssize_t rest

    def __cinit__(self, CellNumbers cells not None, bytes mask, subscript, CellNumbers genotypes):
        self.cells, self.mask, self.genotypes = cells, mask, genotypes
        self.picks, self.rest = subscript
        self.lanes = 0 if mask is None else len(mask)
        if max(self.lanes, 1) != cells.texts.lanes or (genotypes and genotypes.texts.lanes != self.lanes):
            raise ValueError("the mask does not go with the field")

    cdef int evaluate(self, Py_ssize_t row) except -1:
        self.cells.load()
        self.is_list = False
        if not has_field(self.cells.texts, row):
            return self.set_all(MISSING)
        if self.genotypes is not None:
            return self.pick_by_genotype(row)
        if self.lanes:
            return self.pick_in_samples(ids_of(self.cells.texts, row))
        return self.pick_in_site(ids_of(self.cells.texts, row)[0])

    cdef int pick_in_site(self, int32_t id) except -1:
        cdef const double* known = self.cells.values + self.cells.starts[id]
        cdef Py_ssize_t i, width = 0, count = self.cells.starts[id + 1] - self.cells.starts[id]
        cdef double* out = self.resize(count + 1)
        self.is_list = self.rest >= 0 or self.picks.shape[0] > 1
        # In bcftools a lone number answers to any single subscript.
        if count == 1 and not self.is_list and self.cells.reading <= FLOATS:
            return self.set_all(known[0])
        for i in range(self.picks.shape[0]):
            if self.picks[i] >= count:
                break
            out[width] = known[self.picks[i]]
            width += 1
        for i in range(self.rest if self.rest >= 0 else count, count):
            out[width] = known[i]
            width += 1
        self.width = width
        if not width:
            self.is_list = False
            self.set_all(MISSING)
        return 0

    cdef int pick_in_samples(self, const int32_t* ids) except -1:
        """Samples with fewer values than the longest are padded with missing ones."""
        cdef const Py_ssize_t* starts = self.cells.starts
        cdef const double* known = self.cells.values
        cdef const char* mask = self.mask
        cdef Py_ssize_t lane, k, place, listed = self.picks.shape[0], longest = 0
        for lane in range(self.lanes if self.rest >= 0 else 0):
            longest = max(longest, starts[ids[lane] + 1] - starts[ids[lane]] - self.rest)
        cdef Py_ssize_t index, width = max(listed + longest, 1)
        cdef double* out = self.resize(width)
        cdef bint is_there
        for k in range(width):
            index = self.picks[k] if k < listed else self.rest + k - listed
            for lane in range(self.lanes):
                place = starts[ids[lane]] + index
                is_there = mask[lane] and place < starts[ids[lane] + 1]
                out[lane * width + k] = known[place] if is_there else MISSING
        return 0

    cdef int pick_by_genotype(self, Py_ssize_t row) except -1:
        self.genotypes.load()
        cdef const int32_t* ids = ids_of(self.cells.texts, row)
        cdef const int32_t* calls = ids_of(self.genotypes.texts, row)
        cdef const Py_ssize_t* starts = self.cells.starts
        cdef const char* mask = self.mask
        cdef Py_ssize_t lane, k, taken, width = 1
        for lane in range(self.lanes):
            width = max(width, starts[ids[lane] + 1] - starts[ids[lane]])
        cdef double* out = self.resize(width)
        for lane in range(self.lanes):
            for k in range(width):
                out[k] = FILL if k else MISSING
            taken = 0
            for k in range(starts[ids[lane] + 1] - starts[ids[lane]] if mask[lane] else 0):
                if holds_value(self.genotypes, calls[lane], k):
                    out[taken] = self.cells.values[starts[ids[lane]] + k]
                    taken += 1
            out += width
        return 0


cdef inline bint holds_value(CellNumbers cells, int32_t id, double value) noexcept:
    cdef Py_ssize_t i
    for i in range(cells.starts[id], cells.starts[id + 1]):
        if cells.values[i] == value:
            return True
    return False


cdef Py_ssize_t common_width(Numbers left, Numbers right) except -1:
    """How many pairs two lists make, item by item. A lone value pairs with each of the other's."""
    if left.width != right.width and left.width != 1 and right.width != 1:
        raise UsageError(
            f"the expression pairs a list of {left.width} values with one of {right.width}. "
            "Choose one value of each by a subscript, or use SUM, MAX or MIN"
        )
    return max(left.width, right.width)


@cython.final
cdef class Arithmetic(Numbers):
    """Two operands under one of + - * / %, or under & for the bits that they share."""

    cdef Numbers left, right
    cdef char operator

    def __cinit__(self, str operator, Numbers left not None, Numbers right not None):
        self.operator, self.left, self.right = ord(operator), left, right
        self.lanes = max(left.lanes, right.lanes)

    cdef int evaluate(self, Py_ssize_t row) except -1:
        self.left.evaluate(row)
        self.right.evaluate(row)
        cdef Py_ssize_t lane, k, width = common_width(self.left, self.right)
        cdef Py_ssize_t left_step = self.left.width > 1, right_step = self.right.width > 1
        cdef double* out = self.resize(width)
        cdef double a, b
        cdef bint has_value = False
        for lane in range(max(self.lanes, 1)):
            for k in range(width):
                a, b = lane_of(self.left, lane)[k * left_step], lane_of(self.right, lane)[k * right_step]
                out[k] = MISSING if is_gap(a) or is_gap(b) else compute(self.operator, a, b)
                has_value |= out[k] != MISSING
            out += width
        self.is_list = has_value
        return 0 if has_value else self.set_all(MISSING)


cdef inline double compute(char operator, double a, double b) noexcept:
    if operator == c"+":
        return a + b
    if operator == c"-":
        return a - b
    if operator == c"*":
        return a * b
    if operator == c"/":
        return a / b
    if operator == c"%":
        return fmod(trunc(a), trunc(b)) if trunc(b) else MISSING
    return <int>a & <int>b


@cython.final
cdef class Absolute(Numbers):
    """Each value without its sign."""

    cdef Numbers operand

    def __cinit__(self, Numbers operand not None):
        self.operand, self.lanes = operand, operand.lanes

    cdef int evaluate(self, Py_ssize_t row) except -1:
        self.operand.evaluate(row)
        self.is_list = self.operand.is_list
        cdef double* out = self.resize(self.operand.width)
        cdef Py_ssize_t i
        for i in range(max(self.lanes, 1) * self.width):
            out[i] = MISSING if is_gap(self.operand.values[i]) else fabs(self.operand.values[i])
        return 0


cdef enum Reduction:
    MAX, MIN, SUM, AVG, COUNT

SUMMARIES = {"MAX": MAX, "MIN": MIN, "SUM": SUM, "AVG": AVG, "MEAN": AVG, "COUNT": COUNT}


@cython.final
cdef class Summary(Numbers):
    """One of `SUMMARIES` of the values that are not missing: of all, or of each sample's."""

    cdef Numbers operand
    cdef Reduction reduction

    def __cinit__(self, str name, Numbers operand not None, bint by_sample):
        self.reduction, self.operand, self.lanes = SUMMARIES[name], operand, operand.lanes * by_sample

    cdef int evaluate(self, Py_ssize_t row) except -1:
        cdef Numbers operand = self.operand
        operand.evaluate(row)
        if self.reduction == COUNT and operand.is_list and not operand.lanes:
            # The missing items of a list in INFO count too.
            return self.set_all(operand.width)
        cdef double* out = self.resize(1)
        cdef Py_ssize_t lane, count = operand.width * (1 if self.lanes else max(operand.lanes, 1))
        for lane in range(max(self.lanes, 1)):
            out[lane] = reduce(self.reduction, operand.values + lane * count, count)
        return 0


cdef inline double reduce(Reduction reduction, const double* values, Py_ssize_t count) noexcept:
    cdef Py_ssize_t i, seen = 0
    cdef double result = 0
    for i in range(count):
        if is_gap(values[i]):
            continue
        if reduction > MIN:
            result += values[i]
        elif not seen or (values[i] > result if reduction == MAX else values[i] < result):
            result = values[i]
        seen += 1
    if reduction == COUNT:
        return seen
    return MISSING if not seen else result / seen if reduction == AVG else result
