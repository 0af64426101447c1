"""The RendAlgs. Each writes one value as the other rendition has it, or returns False if it cannot.

What an algorithm accepts, it also takes back from the other side. Only the spelling of a number may differ on
the way back, and `respelled` then says so.
"""

cimport cython

from gzdvcf.buffers.buffer cimport append_byte, append_int64, room
from gzdvcf.buffers.slices cimport (
    NUMBER_BYTES, NUMBER_LIMIT, between, contents, copy, copy_number, end_of, find, is_digit, is_missing, put,
    put_number, same, split, whole_number,
)
from gzdvcf.dvcf.fields.exact_decimal cimport (
    MAX_PLACES, billionths, is_sign, is_zero, pad, put_decimal, read_decimal, set_whole, subtract,
)
from gzdvcf.dvcf.fields.named_allele cimport put_named_allele
from gzdvcf.dvcf.rendering.alleles cimport is_simple_switch, moves_alleles, other_number, own_number
from gzdvcf.dvcf.rendering.bases cimport is_bases, same_letters, upper

cdef enum:
    MAX_PLOIDY = 255
    # Six significant digits are off by no more than this many billionths of the value.
    ROUNDING = 5000


@cython.final
cdef class Algorithms:
    def __cinit__(self, Alleles alleles not None, bint exact):
        self.alleles = alleles
        self.exact = exact
        self.value_table = Buffer()
        self.scratch = Buffer()
        self.genotype_order = Buffer()

    cdef bint acts(self, Algorithm algorithm) noexcept:
        if algorithm <= NEG:
            return moves_alleles(&self.order)
        if algorithm == XREV:
            return self.reverses
        if algorithm == ALLELE:
            return self.respells_alleles
        return algorithm == END

    cdef int apply(self, Algorithm algorithm, Text value, Text total, int ploidy, Buffer out) except -1:
        """`total` is the value of the tag that A_TAG counts against. `ploidy` is 0 where there is no GT."""
        cdef Decimal implied
        if is_missing(value):
            put(out, value)
            return True
        if algorithm == GT:
            return self.renumber(value, out)
        if algorithm == R:
            return self.per_genotype(value, 1, 1, out)
        if algorithm == G:
            return self.per_genotype(value, ploidy, MAX_PLOIDY, out)
        if algorithm == A_1 or algorithm == PLOIDY:
            set_whole(&implied, 1 if algorithm == A_1 else ploidy)
            return implied.whole and self.per_alt(value, &implied, out)
        if algorithm == A_TAG:
            return read_decimal(&implied, total) and self.per_alt(value, &implied, out)
        if algorithm == R2:
            return is_simple_switch(&self.order) and self.exchange_pairs(value, out)
        if algorithm == NEG:
            return is_simple_switch(&self.order) and self.negate(value, out)
        if algorithm == XREV:
            return self.reverse(value, out)
        if algorithm == END:
            return self.move_end(value, out)
        return self.follow_alleles(value, out)

    cdef int renumber(self, Text genotype, Buffer out) except -1:
        cdef const char* at = genotype.at
        cdef const char* end = end_of(genotype)
        cdef const char* digits
        cdef Py_ssize_t number
        cdef char* to = room(out, genotype.size * NUMBER_BYTES)
        while at < end:
            if at[0] == c"/" or at[0] == c"|" or at[0] == c".":
                to[0] = at[0]
                to += 1
                at += 1
                continue
            digits = at
            while at < end and is_digit(at[0]):
                at += 1
            number = whole_number(between(digits, at))
            if not 0 <= number < self.order.count or (digits[0] == c"0" and at - digits > 1):
                return False
            number = other_number(&self.order, number)
            if number < 0:
                return False
            to = copy_number(to, number)
        out.size = to - out.data
        return True

    cdef int per_genotype(self, Text value, int least_ploidy, int most_ploidy, Buffer out) except -1:
        """The number of values tells their ploidy. One value for each allele is the haploid case."""
        cdef Py_ssize_t count = split(value, c",", self.value_table)
        cdef Text* values = <Text*>self.value_table.data
        cdef Py_ssize_t i, ploidy = 1, expected = self.order.count
        while expected < count and ploidy < most_ploidy:
            ploidy += 1
            expected = expected * (self.order.count + ploidy - 1) // ploidy
        if expected != count or ploidy < least_ploidy or (ploidy > 2 and not self.any_ploidy):
            if self.order.growth == 0 and count_present(values, count) == 0:
                put(out, value)
                return True
            self.met_polyploid |= expected == count and ploidy >= least_ploidy
            return False
        cdef const int64_t* places = NULL
        cdef Py_ssize_t other_count = count + self.order.growth
        if ploidy > 1:
            self.order_genotypes(ploidy)
            places = <const int64_t*>self.genotype_order.data
            other_count = self.genotype_order.size // sizeof(int64_t)
        cdef char* to = room(out, value.size + 2 * other_count)
        cdef Py_ssize_t place, kept = 0
        for i in range(other_count):
            place = places[i] if places else own_number(&self.order, i)
            if place < 0:
                to[0] = c"."
                to += 1
            else:
                to = copy(to, values[place])
                kept += self.order.growth < 0 and not is_missing(values[place])
            to[0] = c","
            to += 1
        out.size = to - 1 - out.data
        return self.order.growth >= 0 or kept == count_present(values, count)

    cdef int order_genotypes(self, Py_ssize_t ploidy) except -1:
        if (
            ploidy == self.ordered_ploidy
            and self.order.count == self.ordered_for.count
            and self.order.pivot == self.ordered_for.pivot
            and self.order.growth == self.ordered_for.growth
        ):
            return 0
        cdef Py_ssize_t[MAX_PLOIDY] genotype
        cdef Py_ssize_t i, last = self.order.count + self.order.growth - 1
        for i in range(ploidy):
            genotype[i] = 0
        self.ordered_ploidy = self.genotype_order.size = 0
        while True:
            append_int64(self.genotype_order, own_place(&self.order, genotype, ploidy))
            if genotype[0] == last:
                break
            # VCF's order: raise the first allele that is below the next, and clear those before it.
            i = 0
            while i + 1 < ploidy and genotype[i] == genotype[i + 1]:
                genotype[i] = 0
                i += 1
            genotype[i] += 1
        self.ordered_for, self.ordered_ploidy = self.order, ploidy
        return 0

    cdef int per_alt(self, Text value, Decimal* implied, Buffer out) except -1:
        """`implied` comes as the total. Less every ALT's value, it is REF's."""
        cdef Py_ssize_t count = split(value, c",", self.value_table)
        cdef Text* values = <Text*>self.value_table.data
        if count != self.order.count - 1:
            return False
        cdef int64_t total = implied.whole
        cdef Decimal number
        cdef Py_ssize_t i, own
        cdef int fewest_places = MAX_PLACES
        cdef bint is_known = True
        for i in range(count):
            if is_missing(values[i]):
                is_known = False
                self.respelled |= values[i].size == 0
                continue
            if implied.whole < -1 or not read_decimal(&number, values[i]):
                return False
            self.respelled |= not number.is_plain
            fewest_places = min(fewest_places, number.places)
            subtract(implied, &number)
        self.respelled |= fewest_places < implied.places
        cdef Py_ssize_t new_ref = own_number(&self.order, 0)
        if not is_known and new_ref > 0 and not is_missing(values[new_ref - 1]):
            # Its value would be implied in the other rendition, where nothing could imply it.
            return False
        if implied.whole < 0 or (self.order.growth < 0 and is_known and not is_zero(implied)):
            if self.exact or count == 1 or not is_rounding(implied, total):
                return False
            i = implied.places
            set_whole(implied, 0)
            pad(implied, i)
            self.respelled = True
        for i in range(1, self.order.count + self.order.growth):
            own = own_number(&self.order, i)
            if own == 0 and is_known:
                put_decimal(out, implied)
            elif own and read_decimal(&number, values[own - 1]):
                pad(&number, implied.places)
                put_decimal(out, &number)
            else:
                append_byte(out, c".")
            append_byte(out, c",")
        out.size -= 1
        return True

    cdef int exchange_pairs(self, Text value, Buffer out) except -1:
        cdef Py_ssize_t count = split(value, c",", self.value_table)
        cdef Text* values = <Text*>self.value_table.data
        if count != 4:
            put(out, value)
            return count_present(values, count) == 0
        put(out, between(values[2].at, end_of(value)))
        append_byte(out, c",")
        put(out, between(value.at, end_of(values[1])))
        return True

    cdef int negate(self, Text value, Buffer out) except -1:
        cdef Decimal number
        cdef Text magnitude = between(value.at + is_sign(value.at[0]), end_of(value))
        if is_word(magnitude, b"NAN", 3) or is_word(magnitude, b"NA", 2):
            put(out, value)
            return True
        if not (is_word(magnitude, b"INF", 3) or is_word(magnitude, b"INFINITY", 8)):
            if not is_unsigned_number(magnitude):
                return False
            if read_decimal(&number, magnitude) and is_zero(&number):
                put(out, value)
                return True
        self.respelled |= value.at[0] == c"+"
        if value.at[0] != c"-":
            append_byte(out, c"-")
        put(out, magnitude)
        return True

    cdef int reverse(self, Text value, Buffer out) except -1:
        cdef Py_ssize_t i
        for i in range(split(value, c",", self.value_table) - 1, -1, -1):
            put(out, (<Text*>self.value_table.data)[i])
            append_byte(out, c",")
        out.size -= 1
        return True

    cdef int move_end(self, Text value, Buffer out) except -1:
        cdef int64_t end = whole_number(value)
        if end < 0 or not 0 <= end + self.end_shift < NUMBER_LIMIT:
            return False
        self.respelled |= value.size > 1 and value.at[0] == c"0"
        put_number(out, end + self.end_shift)
        return True

    cdef int follow_alleles(self, Text value, Buffer out) except -1:
        cdef Py_ssize_t i, start
        cdef Text item, bases, written
        for i in range(split(value, c",", self.value_table)):
            item = (<Text*>self.value_table.data)[i]
            bases = between(item.at, find(item.at, end_of(item), c"|"))
            if is_bases(bases):
                start = out.size
                if not put_named_allele(out, self.alleles, bases, False):
                    return False
                written = between(out.data + start, out.data + out.size)
                self.scratch.size = 0
                put_named_allele(self.scratch, self.alleles, written, True)
                if not same(contents(self.scratch), bases):
                    if self.exact:
                        return False
                    self.respelled = True
                item = between(end_of(bases), end_of(item))
            put(out, item)
            append_byte(out, c",")
        out.size -= 1
        return True


cdef inline Py_ssize_t count_present(const Text* values, Py_ssize_t count) noexcept:
    cdef Py_ssize_t i, present = 0
    for i in range(count):
        present += not is_missing(values[i])
    return present


cdef int64_t own_place(const Permutation* order, const Py_ssize_t* genotype, Py_ssize_t ploidy) noexcept:
    """Where this rendition lists a genotype of the other, by the formula of VCF 4.3, section 1.6.2."""
    cdef Py_ssize_t[MAX_PLOIDY] alleles
    cdef Py_ssize_t i, j, allele
    for i in range(ploidy):
        allele = own_number(order, genotype[i])
        if allele < 0:
            return -1
        j = i
        while j and alleles[j - 1] > allele:
            alleles[j] = alleles[j - 1]
            j -= 1
        alleles[j] = allele
    cdef int64_t choices, place = 0
    for i in range(ploidy):
        choices = 1
        for j in range(i + 1):
            choices = choices * (alleles[i] + j) // (j + 1)
        place += choices
    return place


cdef inline bint is_rounding(const Decimal* remainder, int64_t total) noexcept:
    """Whether values, each cut to six digits, could leave this much of a total that they made up."""
    if remainder.places == 0 or not -1 <= remainder.whole <= 0 or total > 1_000_000:
        return False
    return max(billionths(remainder), -billionths(remainder)) <= ROUNDING * total


cdef inline bint is_word(Text text, const char* word, Py_ssize_t size) noexcept:
    return text.size == size and same_letters(text.at, word, size)


cdef bint is_unsigned_number(Text text) noexcept:
    """Of any size, since a change of sign needs no arithmetic."""
    cdef Py_ssize_t i
    cdef char byte
    for i in range(text.size):
        byte = text.at[i]
        if not (is_digit(byte) or byte == c"." or (i and (upper(byte) == c"E" or is_sign(byte)))):
            return False
    return not is_missing(text)
