"""The parts of an expression that are true or false: of a record, and of each of its samples.

A condition of samples holds for the record if it does for any. Where it fails, no sample passes.
"""

cimport cython
from libc.float cimport FLT_MIN
from libc.math cimport fabs
from libc.stdint cimport int32_t
from libc.string cimport memchr, memcpy, memset

from gzdvcf.buffers.bits cimport new_bytes
from gzdvcf.buffers.lines cimport line_count
from gzdvcf.buffers.slices cimport Text, as_bytes, between, end_of, find, same
from gzdvcf.columns.typed.field_texts cimport FieldTexts, entry_of, has_field, ids_of, loaded, text_at
from gzdvcf.expressions.numbers cimport FILL, MISSING, Numbers, common_width, lane_of


cdef enum:
    # How two values stand to each other.
    LESS = 1
    EQUAL = 2
    GREATER = 4
    UNORDERED = 8
    BOTH_MISSING = 16
    ONE_MISSING = 32

cdef enum:
    EXACT_IN_A_FLOAT = 1 << 24

COMPARISONS = {
    "<": LESS, "<=": LESS | EQUAL, ">": GREATER, ">=": GREATER | EQUAL, "=": EQUAL | BOTH_MISSING,
    "!=": LESS | GREATER | UNORDERED | ONE_MISSING,
}


cdef class Condition:
    """A test of the records of some fields."""

    def flags(self, Py_ssize_t rows):
        """A byte for each record, which is 1 if it passes."""
        cdef bytearray flags = bytearray(rows)
        cdef char* flag = flags
        cdef Py_ssize_t row
        for row in range(rows):
            flag[row] = self.holds(row)
        return flags

    cdef int use_mask(self, bytes mask) except -1:
        """Test the samples of a mask, or with None the record, which then takes their one lane."""
        self.lanes, self.mask_bytes = (0, b"\1") if mask is None else (len(mask), mask)
        self.store = new_bytes(len(self.mask_bytes))
        self.mask, self.samples = self.mask_bytes, <uint8_t*>self.store.data
        return 0

    cdef bint holds(self, Py_ssize_t row) except -1:
        raise NotImplementedError


cdef inline Py_ssize_t lane_count(Condition condition) noexcept:
    return max(condition.lanes, 1)


cdef inline bint any_passes(Condition condition) noexcept:
    return memchr(condition.samples, 1, condition.lanes) != NULL if condition.lanes else condition.samples[0]


@cython.final
cdef class Comparison(Condition):
    """Holds if any value on the left stands so to any on the right. Those of two samples pair up in order."""

    cdef Numbers left, right
    cdef int accepted

    def __cinit__(self, str operator, Numbers left not None, Numbers right not None, bytes mask):
        self.accepted, self.left, self.right = COMPARISONS[operator], left, right
        self.use_mask(mask)

    cdef bint holds(self, Py_ssize_t row) except -1:
        cdef Numbers left = self.left, right = self.right
        left.evaluate(row)
        right.evaluate(row)
        cdef Py_ssize_t lane, i, k, pairs = common_width(left, right) if left.lanes and right.lanes else 0
        cdef const double* ones
        cdef const double* others
        cdef int found
        for lane in range(lane_count(self)):
            ones, others, found = lane_of(left, lane), lane_of(right, lane), 0
            if left.width == 1 == right.width:
                found = relation(ones[0], others[0])
            elif pairs:
                for i in range(pairs):
                    found |= relation(ones[i * (left.width > 1)], others[i * (right.width > 1)])
            else:
                for i in range(left.width):
                    for k in range(right.width):
                        found |= relation(ones[i], others[k])
            self.samples[lane] = self.mask[lane] & (found & self.accepted != 0)
        return any_passes(self)


cdef inline int relation(double one, double other) noexcept:
    if one <= FILL or other <= FILL:
        if one == FILL or other == FILL:
            return 0
        if one == MISSING or other == MISSING:
            return BOTH_MISSING if one == other else ONE_MISSING
    # As in bcftools, 0.1 + 0.2 equals 0.3. Numbers that 32 bits would blur are compared whole.
    if one != other and suits_a_float(one) and suits_a_float(other):
        one, other = <float>one, <float>other
    return (one < other) * LESS | (one == other) * EQUAL | (one > other) * GREATER or UNORDERED


cdef inline bint suits_a_float(double value) noexcept:
    return (FLT_MIN <= fabs(value)) & (fabs(value) <= EXACT_IN_A_FLOAT)


cdef class CellTest(Condition):
    """A condition that rests on one cell alone, so that each distinct cell need be judged only once."""

    cdef FieldTexts texts
    # For each entry: 0 until it is judged, and then 1 more than its verdict.
    cdef Buffer verdicts

    cdef int use_texts(self, FieldTexts texts, bytes mask) except -1:
        self.texts = texts
        self.use_mask(mask)
        if lane_count(self) != texts.lanes:
            raise ValueError("the mask does not go with the field")
        return 0

    cdef int judge_row(self, Py_ssize_t row) except -1:
        """Set the verdicts on a record's cells, in the samples of the mask."""
        raise NotImplementedError

    cdef bint holds(self, Py_ssize_t row) except -1:
        if self.verdicts is None:
            loaded(self.texts)
            self.verdicts = new_bytes(line_count(self.texts.entries))
            memset(self.verdicts.data, 0, self.verdicts.size)
        while not look_up(ids_of(self.texts, row), <uint8_t*>self.verdicts.data, self):
            self.judge_row(row)
        return any_passes(self)


cdef inline bint look_up(const int32_t* ids, const uint8_t* verdicts, Condition condition) noexcept:
    """Give each sample the verdict on its cell. False if some cell has none yet."""
    cdef const uint8_t* mask = condition.mask
    cdef uint8_t* samples = condition.samples
    cdef uint8_t verdict, lacking = 0
    cdef Py_ssize_t lane, count = lane_count(condition)
    for lane in range(count):
        verdict = verdicts[ids[lane]]
        lacking |= mask[lane] & (verdict == 0)
        samples[lane] = mask[lane] & (verdict >> 1)
    return not lacking


@cython.final
cdef class Remembered(CellTest):
    """Another condition, which is asked only about records that have a cell that it has not seen."""

    cdef Condition operand

    def __cinit__(self, FieldTexts texts not None, Condition operand not None):
        self.operand = operand
        self.use_texts(texts, operand.mask_bytes if operand.lanes else None)

    cdef int judge_row(self, Py_ssize_t row) except -1:
        cdef Py_ssize_t lane
        self.operand.holds(row)
        for lane in range(lane_count(self)):
            if self.mask[lane]:
                self.verdicts.data[ids_of(self.texts, row)[lane]] = 1 + self.operand.samples[lane]
        return 0


@cython.final
cdef class TextTest(CellTest):
    """Holds if an item of a cell passes a `text_tests.ItemTest`."""

    cdef object accepts, subscript
    cdef bint wanted, is_negated, when_absent, takes_all
    cdef char separator

    def __cinit__(self, FieldTexts texts not None, bytes mask, subscript, test):
        self.subscript, self.takes_all = subscript, subscript.rest == 0
        self.accepts, self.wanted, self.separator = test.accepts, test.wanted, ord(test.separator)
        self.is_negated, self.when_absent = test.is_negated, test.when_absent
        self.use_texts(texts, mask)

    cdef bint holds(self, Py_ssize_t row) except -1:
        cdef Py_ssize_t lane
        loaded(self.texts)
        if has_field(self.texts, row):
            return CellTest.holds(self, row)
        for lane in range(lane_count(self)):
            self.samples[lane] = self.mask[lane] & self.when_absent
        return any_passes(self)

    cdef int judge_row(self, Py_ssize_t row) except -1:
        cdef const int32_t* ids = ids_of(self.texts, row)
        cdef Py_ssize_t lane
        for lane in range(lane_count(self)):
            if self.mask[lane] and not self.verdicts.data[ids[lane]]:
                self.verdicts.data[ids[lane]] = 1 + self.judge(entry_of(self.texts.entries, ids[lane]))
        return 0

    cdef bint judge(self, Text cell) except -1:
        cdef const char* at = cell.at
        cdef const char* stop
        cdef Py_ssize_t place = 0
        cdef bint has_items = False
        while at <= end_of(cell):
            stop = find(at, end_of(cell), self.separator)
            if self.takes_all or self.subscript.has(place):
                has_items = True
                if <bint>self.accepts(as_bytes(between(at, stop))) == self.wanted:
                    return not self.is_negated
            at, place = stop + 1, place + 1
        return self.is_negated if has_items else self.when_absent


@cython.final
cdef class TextPair(Condition):
    """Holds if some item of one field is equal to some item of another, or if not `wants_equal`, unequal."""

    cdef FieldTexts left, right
    cdef bint wants_equal

    def __cinit__(self, bint wants_equal, FieldTexts left not None, FieldTexts right not None, bytes mask):
        self.wants_equal, self.left, self.right = wants_equal, left, right
        self.use_mask(mask)

    cdef bint holds(self, Py_ssize_t row) except -1:
        loaded(self.left)
        loaded(self.right)
        cdef Py_ssize_t lane
        for lane in range(lane_count(self)):
            self.samples[lane] = self.mask[lane] and self.pairs_up(
                text_at(self.left, row, min(lane, self.left.lanes - 1)),
                text_at(self.right, row, min(lane, self.right.lanes - 1)),
            )
        return any_passes(self)

    cdef bint pairs_up(self, Text ones, Text others) noexcept:
        cdef Text one, other
        cdef const char* at = ones.at
        cdef const char* other_at
        while at <= end_of(ones):
            one, other_at = between(at, find(at, end_of(ones), c",")), others.at
            while other_at <= end_of(others):
                other = between(other_at, find(other_at, end_of(others), c","))
                if same(one, other) == self.wants_equal:
                    return True
                other_at = end_of(other) + 1
            at = end_of(one) + 1
        return False


@cython.final
cdef class Logic(Condition):
    """Two conditions under & or |, which join them within each sample, or && or ||, within the record."""

    cdef Condition left, right
    cdef bint needs_both, is_doubled

    def __cinit__(self, str operator, Condition left not None, Condition right not None, bytes mask):
        self.needs_both, self.is_doubled = operator[0] == "&", len(operator) == 2
        self.left, self.right = left, right
        self.use_mask(mask)

    cdef bint holds(self, Py_ssize_t row) except -1:
        cdef Condition left = self.left, right = self.right
        cdef bint first = left.holds(row)
        if not self.lanes:
            return right.holds(row) if first == self.needs_both else first
        cdef bint second = (first or not self.needs_both) and right.holds(row)
        cdef Py_ssize_t lane
        if not (first and second if self.needs_both else first or second):
            memset(self.samples, 0, self.lanes)
            return False
        if self.is_doubled and not self.needs_both and (first or left.lanes) and (second or right.lanes):
            # || takes every sample, unless it is beside a condition of the record that fails.
            memcpy(self.samples, self.mask, self.lanes)
        elif not (left.lanes and right.lanes):
            memcpy(self.samples, left.samples if left.lanes else right.samples, self.lanes)
        elif self.needs_both and not self.is_doubled:
            for lane in range(self.lanes):
                self.samples[lane] = left.samples[lane] & right.samples[lane]
            return any_passes(self)
        else:
            for lane in range(self.lanes):
                self.samples[lane] = left.samples[lane] | right.samples[lane]
        return True


@cython.final
cdef class Exclusion(Condition):
    """The records that a condition does not hold for, or `by_sample`, the samples."""

    cdef Condition operand

    def __cinit__(self, Condition operand not None, bint by_sample):
        self.operand = operand
        self.use_mask(b"\1" * operand.lanes if by_sample and operand.lanes else None)

    cdef bint holds(self, Py_ssize_t row) except -1:
        cdef bint is_met = self.operand.holds(row)
        cdef Py_ssize_t lane
        for lane in range(self.lanes):
            self.samples[lane] = not self.operand.samples[lane]
        return any_passes(self) if self.lanes else not is_met


@cython.final
cdef class PassCount(Numbers):
    """How many samples pass a condition, over some divisor."""

    cdef Condition operand
    cdef double divisor

    def __cinit__(self, Condition operand not None, double divisor):
        self.operand, self.divisor = operand, divisor

    cdef int evaluate(self, Py_ssize_t row) except -1:
        cdef Py_ssize_t lane, count = 0
        self.operand.holds(row)
        for lane in range(self.operand.lanes):
            count += self.operand.samples[lane]
        return self.set_all(count / self.divisor)
