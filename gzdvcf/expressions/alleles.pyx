"""The numbers that an expression works out from a record's alleles and genotypes."""

cimport cython
from libc.stdint cimport int32_t

from gzdvcf.buffers.buffer cimport Buffer, room
from gzdvcf.buffers.slices cimport Text, between, end_of, find, is_missing, last_byte
from gzdvcf.columns.typed.field_texts cimport FieldTexts, has_field, ids_of, loaded, text_at
from gzdvcf.expressions.numbers cimport MISSING, CellNumbers, Numbers, is_gap
from gzdvcf.vcf.numeral cimport spells
from gzdvcf.vcf.record cimport alt_count


cdef enum:
    REF = 1
    SNP = 2
    MNP = 4
    INDEL = 8
    OTHER = 16
    BND = 32
    OVERLAP = 64

VARIANT_TYPES = {
    "REF": REF, "SNP": SNP, "MNP": MNP, "INDEL": INDEL, "OTHER": OTHER, "BND": BND, "OVERLAP": OVERLAP,
}


cdef inline Text next_alt(Text alts, const char** at) noexcept:
    cdef Text alt = between(at[0], find(at[0], end_of(alts), c","))
    at[0] = end_of(alt) + 1
    return alt


@cython.final
cdef class VariantTypes(Numbers):
    """A bit of `VARIANT_TYPES` for each type among the ALTs. That of REF is set only if no other is."""

    cdef FieldTexts ref, alt

    def __cinit__(self, FieldTexts ref not None, FieldTexts alt not None):
        self.ref, self.alt = ref, alt

    cdef int evaluate(self, Py_ssize_t row) except -1:
        loaded(self.ref)
        loaded(self.alt)
        cdef Text alts = text_at(self.alt, row, 0)
        cdef const char* at = alts.at
        cdef int types = 0
        while at <= end_of(alts):
            types |= variant_type(text_at(self.ref, row, 0), next_alt(alts, &at))
        return self.set_all(types & ~REF or REF)


cdef inline bint same_base(char one, char other) noexcept:
    return (one | 0x20) == (other | 0x20)


cdef int variant_type(Text ref, Text alt) noexcept:
    """An ALT's type. That of plain bases goes by what is left once the ends that it shares are trimmed."""
    cdef Py_ssize_t i
    if is_missing(alt) or (alt.size == 1 and alt.at[0] == c"X"):
        return REF
    if alt.at[0] == c"<":
        alt = between(alt.at + 1, max(end_of(alt) - 1, alt.at + 1))
        return REF if stands_for_any(alt) else OTHER
    if alt.at[0] in b"[]." or last_byte(alt) in b"[].":
        return BND
    for i in range(alt.size):
        if not c"a" <= (alt.at[i] | 0x20) <= c"z":
            return OVERLAP if alt.size == 1 and alt.at[0] == c"*" else OTHER
    while ref.size and alt.size and same_base(ref.at[0], alt.at[0]):
        ref, alt = between(ref.at + 1, end_of(ref)), between(alt.at + 1, end_of(alt))
    while ref.size and alt.size and same_base(last_byte(ref), last_byte(alt)):
        ref.size, alt.size = ref.size - 1, alt.size - 1
    if ref.size == alt.size:
        return MNP if ref.size > 1 else SNP if ref.size else REF
    return OTHER if ref.size and alt.size else INDEL


cdef inline bint stands_for_any(Text name) noexcept:
    """Whether a symbolic allele is *, X or NON_REF."""
    if name.size == 7:
        return name.at[3] == c"_" and spells(between(name.at, name.at + 3), b"non") and spells(
            between(name.at + 4, end_of(name)), b"ref"
        )
    return name.size == 1 and name.at[0] in b"*X"


@cython.final
cdef class AltCount(Numbers):
    """How many ALTs the record has."""

    cdef FieldTexts alt

    def __cinit__(self, FieldTexts alt not None):
        self.alt = alt

    cdef int evaluate(self, Py_ssize_t row) except -1:
        loaded(self.alt)
        return self.set_all(alt_count(text_at(self.alt, row, 0)))


@cython.final
cdef class LengthChanges(Numbers):
    """How much longer each ALT is than REF. That of a symbolic one is missing."""

    cdef FieldTexts ref, alt

    def __cinit__(self, FieldTexts ref not None, FieldTexts alt not None):
        self.ref, self.alt = ref, alt

    cdef int evaluate(self, Py_ssize_t row) except -1:
        loaded(self.ref)
        loaded(self.alt)
        cdef Text alt, alts = text_at(self.alt, row, 0)
        cdef const char* at = alts.at
        cdef Py_ssize_t i, count = alt_count(alts)
        self.is_list = count > 0
        if not count:
            return self.set_all(MISSING)
        cdef double* out = self.resize(count)
        for i in range(count):
            alt = next_alt(alts, &at)
            out[i] = MISSING if alt.at[0] == c"<" else alt.size - text_at(self.ref, row, 0).size
        return 0


cdef enum Count:
    AN, AC, AF, MAC, MAF, N_MISSING, F_MISSING

COUNTS = {
    "AN": AN, "AC": AC, "AF": AF, "MAC": MAC, "MAF": MAF, "N_MISSING": N_MISSING, "F_MISSING": F_MISSING,
}


@cython.final
cdef class AlleleCounts(Numbers):
    """One of `COUNTS`. Alleles are counted in the genotypes, unless the record states both AC and AN."""

    cdef Count wanted
    cdef Py_ssize_t index
    cdef FieldTexts alt
    # Each is None if there is none.
    cdef CellNumbers genotypes
    cdef Numbers stated_counts, stated_total
    cdef Buffer counts

    def __cinit__(
        self, str name, Py_ssize_t index, FieldTexts alt not None, CellNumbers genotypes, Numbers counts,
        Numbers total
    ):
        """`index` picks the value of one ALT, unless it is negative."""
        self.wanted, self.alt, self.genotypes, self.counts = COUNTS[name], alt, genotypes, Buffer()
        self.stated_counts, self.stated_total, self.index = counts, total, index

    cdef int evaluate(self, Py_ssize_t row) except -1:
        if self.wanted >= N_MISSING:
            return self.set_all(self.missing_calls(row))
        loaded(self.alt)
        cdef Py_ssize_t i, alts = alt_count(text_at(self.alt, row, 0))
        cdef double* counts = <double*>room(self.counts, (alts + 1) * sizeof(double))
        if not self.take_stated(row, counts, alts):
            self.count_calls(row, counts, alts)
        cdef double total = 0, least = 0
        for i in range(alts + 1):
            total += counts[i]
            least = counts[i] if counts[i] and (counts[i] < least or not least) else least
        cdef double divisor = total if self.wanted == AF or self.wanted == MAF else 1
        self.is_list = total and (self.wanted == AC or self.wanted == AF)
        if self.wanted == AN or not total:
            return self.set_all(total if self.wanted == AN else MISSING)
        if not self.is_list:
            # The minor allele is the rarest that occurs, where more than one does.
            return self.set_all(least / divisor if least < total else 0)
        if self.index >= 0 or not alts:
            return self.set_all(counts[self.index + 1] / divisor if 0 <= self.index < alts else 0)
        self.resize(alts)
        for i in range(alts):
            self.values[i] = counts[i + 1] / divisor
        return 0

    cdef bint take_stated(self, Py_ssize_t row, double* counts, Py_ssize_t alts) except -1:
        """Take the count of each allele from INFO. False if that lacks some, or they cannot be right."""
        if self.stated_counts is None or self.stated_total is None:
            return False
        self.stated_counts.evaluate(row)
        self.stated_total.evaluate(row)
        if self.stated_counts.width != alts:
            return False
        cdef Py_ssize_t i
        counts[0] = self.stated_total.values[0]
        for i in range(alts):
            counts[i + 1] = self.stated_counts.values[i]
            if not counts[i + 1] >= 0:
                return False
            counts[0] -= counts[i + 1]
        return counts[0] >= 0

    cdef int count_calls(self, Py_ssize_t row, double* counts, Py_ssize_t alts) except -1:
        cdef CellNumbers calls = self.genotypes
        cdef Py_ssize_t i, lane = 0, end
        for i in range(alts + 1):
            counts[i] = 0
        if calls is None:
            return 0
        calls.load()
        cdef const int32_t* ids = ids_of(calls.texts, row)
        while lane < calls.texts.lanes:
            end = run_end(ids, lane, calls.texts.lanes)
            for i in range(calls.starts[ids[lane]], calls.starts[ids[lane] + 1]):
                if 0 <= calls.values[i] <= alts:
                    counts[<Py_ssize_t>calls.values[i]] += end - lane
            lane = end
        return 0

    cdef double missing_calls(self, Py_ssize_t row) except? -1:
        """The number or the share of the samples that lack an allele."""
        cdef CellNumbers calls = self.genotypes
        if calls is None:
            return 0
        calls.load()
        if not has_field(calls.texts, row):
            return MISSING
        cdef const int32_t* ids = ids_of(calls.texts, row)
        cdef Py_ssize_t i, end, lane = 0
        cdef double missing = 0
        while lane < calls.texts.lanes:
            end = run_end(ids, lane, calls.texts.lanes)
            for i in range(calls.starts[ids[lane]], calls.starts[ids[lane] + 1]):
                if is_gap(calls.values[i]):
                    missing += end - lane
                    break
            lane = end
        return missing if self.wanted == N_MISSING else missing / calls.texts.lanes


cdef inline Py_ssize_t run_end(const int32_t* ids, Py_ssize_t first, Py_ssize_t count) noexcept:
    """Where the samples end that have the same genotype as this one. Most neighbours do."""
    cdef Py_ssize_t end = first + 1
    while end < count and ids[end] == ids[first]:
        end += 1
    return end
