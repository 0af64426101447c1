"""The RendAlgs: a table of them, and for each a function that writes a value as the other rendition has it.

A function returns False if it cannot. What it accepts, it also takes back from the other side. Only the
spelling of a number may differ on the way back, and it then sets `respelled`.
"""

import re

from gzdvcf.container.frames import Feature
from gzdvcf.dvcf.rendering.overrides import both_values

cimport cython

from gzdvcf.buffers.buffer cimport append, append_byte, append_int64, room
from gzdvcf.buffers.digits cimport NUMBER_BYTES, NUMBER_LIMIT, copy_number, is_digit, put_number, whole_number
from gzdvcf.buffers.scan cimport scan_for
from gzdvcf.buffers.slices cimport (
    as_bytes, between, contents, copy, end_of, find, is_missing, put, same, split,
)
from gzdvcf.dvcf.fields.exact_decimal cimport (
    MAX_PLACES, Decimal, billionths, is_zero, pad, put_decimal, read_decimal, set_whole, subtract,
)
from gzdvcf.dvcf.fields.named_allele cimport put_named_allele
from gzdvcf.dvcf.rendering.alleles cimport other_number, own_number
from gzdvcf.dvcf.rendering.bases cimport is_bases, reverse_complement, upper
from gzdvcf.dvcf.rendering.link cimport REANCHORED
from gzdvcf.vcf.numeral cimport is_infinity, is_sign, spells

cdef enum:
    MAX_PLOIDY = 255
    # Six significant digits are off by no more than this many billionths of the value.
    ROUNDING = 5000
    # Nor is a share with two decimals by more than this many.
    SHARE_ROUNDING = 5_000_000
    BILLION = 1_000_000_000

cdef frozenset SYMMETRIC_TYPES = frozenset(
    b"snp snv mnp mnv indel div complex mixed substitution inv inversion microsatellite multi-snv "
    b"multi-indel single_nucleotide_variant so:0001483 so:1000032 so:1000036 so:0000289".split()
)
cdef dict OPPOSITE_TYPES = dict(zip(
    b"INS ins Ins INSERTION insertion Insertion SO:0000667".split(),
    b"DEL del Del DELETION deletion Deletion SO:0000159".split(),
))
OPPOSITE_TYPES.update({deletion: insertion for insertion, deletion in OPPOSITE_TYPES.items()})
cdef bytes EXCHANGE_I_AND_D = bytes.maketrans(b"ID", b"DI")
cdef object SIMPLE_CIGARS = re.compile(rb"(?:1[MX],)*1[MX]|1M\d+[ID]")


@cython.final
cdef class Conversion:
    """What the RendAlgs know of the record at hand, and what they note about its values."""

    def __cinit__(self, Alleles alleles not None, bint exact):
        self.alleles, self.exact = alleles, exact
        self.value_table, self.scratch, self.genotype_order = Buffer(), Buffer(), Buffer()


@cython.final
cdef class RendAlg:
    """A row of RENDALGS."""

    @property
    def events(self):
        """Those at which it acts, as the fields of a Rule name them."""
        bits = {"strand": ON_STRAND | ON_NEW_ALLELES, "refalt": ON_REFALT | ON_NEW_ALLELES, "always": ON_MOVE}
        return [name for name in bits if self.event & bits[name]]

    cdef Convert converter(self, int events) noexcept:
        """The function for a record to which these events happen, or NULL if its value stays."""
        if not self.event & (events | ON_MOVE):
            return NULL
        return refuse if self.needs_two_alleles and events & ON_RESHAPE else self.convert


cdef RendAlg row(int event, Convert convert, str declaration, dict traits):
    cdef RendAlg made = RendAlg()
    made.event, made.convert, made.declaration = event, convert, tuple(declaration.split())
    made.needs, made.needs_two_alleles = traits.get("needs", 0), traits.get("two_alleles")
    made.bound, made.feature = traits.get("bound", ""), traits.get("feature", 0)
    made.carried = traits.get("carried", "")
    return made


# For each: the event at which it acts, its function, the Number and Type of a tag that has no declaration,
# and any of these traits.
#   needs        what its function reads of the sample, or assumes of the record
#   two_alleles  it can follow a switch of two alleles, and no other change
#   bound        it makes numbers up to a "position", a "ploidy" or a "value" of the record, or any "name"
#   carried      a lift finds the other "position", "length" or "ends" for the record to carry
#   feature      the bit that an archive needs for it, if it is later than format 1.0
cdef int WHOLE = NEEDS_WHOLE_SITE
cdef dict NEW = {"feature": Feature.RULES_1_1}
cdef dict NEW_FOR_TWO = NEW | {"two_alleles": True}
RENDALGS = {
    "GT": row(ON_REFALT, renumber, "1 String", {}),
    "R": row(ON_REFALT, per_allele, "R Integer", {}),
    "G": row(ON_REFALT, per_genotype, "G Float", {"needs": NEEDS_PLOIDY}),
    "R2": row(ON_REFALT, exchange_pairs, ". Integer", {"two_alleles": True}),
    "A_1": row(ON_REFALT, out_of_one, "A Float", {"needs": NEEDS_DEPTHS | WHOLE, "bound": "value"}),
    "PLOIDY": row(ON_REFALT, out_of_ploidy, "A Float", {"needs": NEEDS_PLOIDY | WHOLE, "bound": "ploidy"}),
    "A_<a declared INFO tag>": row(ON_REFALT, out_of_tag, "A Integer", {"needs": WHOLE, "bound": "value"}),
    "NEG": row(ON_REFALT, negate, "A Float", {"two_alleles": True, "bound": "value"}),
    "XREV": row(ON_STRAND, reverse, ". Integer", {}),
    "END": row(ON_MOVE, move_end, "1 Integer", {"bound": "position"}),
    "ALLELE": row(ON_NEW_ALLELES, follow_alleles, "1 String", {}),
    "RS": row(ON_REFALT | ON_STRAND, per_allele_and_strand, ". Integer", NEW_FOR_TWO),
    "SWAP": row(ON_REFALT, reverse_sets, ". String", NEW_FOR_TWO),
    "EACH_1": row(ON_REFALT, complement_each, ". Float", NEW_FOR_TWO | {"needs": WHOLE, "bound": "value"}),
    "XNEG": row(ON_STRAND, negate, "1 Float", NEW | {"bound": "value"}),
    "BASES": row(ON_STRAND, turn_bases, ". String", NEW),
    "TYPE": row(ON_REFALT, opposite_type, "1 String", NEW_FOR_TWO),
    "SVLEN": row(ON_REFALT, opposite_length, ". Integer", NEW_FOR_TWO | {"carried": "length"}),
    "CIGAR": row(ON_NEW_ALLELES, opposite_cigar, "A String", NEW_FOR_TWO),
    "CHROM": row(ON_MOVE, other_contig, "1 String", NEW | {"bound": "name"}),
    "POS": row(ON_MOVE, other_position, "1 Integer", NEW | {"bound": "position", "carried": "position"}),
    "ENDS": row(ON_STRAND, refuse, ". String", NEW | {"carried": "ends"}),
    "TWO": row(ON_REFALT, keep, ". String", NEW_FOR_TWO),
    "UNLESS_<text>": row(ON_MOVE, keep_unless, ". String", NEW),
    "NONE": row(0, NULL, ". String", {}),
}


cdef int refuse(Conversion _state, Text _value, Buffer _out) except -1:
    return False


cdef int keep(Conversion _state, Text value, Buffer out) except -1:
    put(out, value)
    return True


cdef int keep_unless(Conversion state, Text value, Buffer out) except -1:
    return as_bytes(state.argument) not in as_bytes(value) and keep(state, value, out)


cdef int take_carried(Conversion state, Text value, Buffer out) except -1:
    """Stand in for a RendAlg, with the argument `own:other`. A value that is not that `own` was edited."""
    own, other = both_values(as_bytes(state.argument))
    out.extend(other)
    return as_bytes(value) == own


cdef int renumber(Conversion state, Text genotype, Buffer out) except -1:
    """Give each allele of a genotype its other number, in place: `0/1` becomes `1/0`."""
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
        if not 0 <= number < state.order.count or (digits[0] == c"0" and at - digits > 1):
            return False
        number = other_number(&state.order, number)
        if number < 0:
            return False
        to = copy_number(to, number)
    out.size = to - out.data
    return True


cdef int per_allele(Conversion state, Text value, Buffer out) except -1:
    return reorder(state, value, 1, 1, out)


cdef int per_genotype(Conversion state, Text value, Buffer out) except -1:
    return reorder(state, value, state.ploidy, MAX_PLOIDY, out)


cdef int reorder(Conversion state, Text value, int least_ploidy, int most_ploidy, Buffer out) except -1:
    """Move each genotype's value with it. Their number tells the ploidy; one for each allele is haploid."""
    cdef Py_ssize_t count = split(value, c",", state.value_table)
    cdef Text* values = <Text*>state.value_table.data
    cdef Py_ssize_t i, ploidy = 1, expected = state.order.count
    while expected < count and ploidy < most_ploidy:
        ploidy += 1
        expected = expected * (state.order.count + ploidy - 1) // ploidy
    if expected != count or ploidy < least_ploidy or (ploidy > 2 and not state.any_ploidy):
        if state.order.growth == 0 and count_present(values, count) == 0:
            put(out, value)
            return True
        return False
    state.met_polyploid |= ploidy > 2
    cdef const int64_t* places = NULL
    cdef Py_ssize_t other_count = count + state.order.growth
    if ploidy > 1:
        order_genotypes(state, ploidy)
        places = <const int64_t*>state.genotype_order.data
        other_count = state.genotype_order.size // sizeof(int64_t)
    cdef char* to = room(out, value.size + 2 * other_count)
    cdef Py_ssize_t place, kept = 0
    for i in range(other_count):
        place = places[i] if places else own_number(&state.order, i)
        if place < 0:
            to[0] = c"."
            to += 1
        else:
            to = copy(to, values[place])
            kept += state.order.growth < 0 and not is_missing(values[place])
        to[0] = c","
        to += 1
    out.size = to - 1 - out.data
    return state.order.growth >= 0 or kept == count_present(values, count)


cdef int order_genotypes(Conversion state, Py_ssize_t ploidy) except -1:
    """Fill `genotype_order`, unless it was last filled for the same change of alleles."""
    if (
        ploidy == state.ordered_ploidy
        and state.order.count == state.ordered_for.count
        and state.order.pivot == state.ordered_for.pivot
        and state.order.growth == state.ordered_for.growth
    ):
        return 0
    cdef Py_ssize_t[MAX_PLOIDY] genotype
    cdef Py_ssize_t i, last = state.order.count + state.order.growth - 1
    for i in range(ploidy):
        genotype[i] = 0
    state.ordered_ploidy = state.genotype_order.size = 0
    while True:
        append_int64(state.genotype_order, own_place(&state.order, genotype, ploidy))
        if genotype[0] == last:
            break
        # VCF's order: raise the first allele that is below the next, and clear those before it.
        i = 0
        while i + 1 < ploidy and genotype[i] == genotype[i + 1]:
            genotype[i] = 0
            i += 1
        genotype[i] += 1
    state.ordered_for, state.ordered_ploidy = state.order, ploidy
    return 0


cdef int out_of_one(Conversion state, Text value, Buffer out) except -1:
    cdef Decimal total
    set_whole(&total, 1)
    return per_alt(state, value, &total, out) and not leaves_reads_out(state, &total)


cdef bint leaves_reads_out(Conversion state, Decimal* ref_share) except -1:
    """Whether the shares in `value_table` are of a DP that has other reads than the alleles' own.

    What the ALTs leave is then more than REF has. Any allele's share may show it, so both renditions agree.
    """
    cdef int64_t reads, unseen, share, depth = whole_number(state.depth)
    if not 0 < depth < BILLION or split(state.allele_depths, c",", state.scratch) != state.order.count:
        return False
    cdef Decimal number
    cdef Py_ssize_t i
    cdef bint is_of_depth = False
    unseen = depth
    for i in range(state.order.count):
        reads = min(whole_number((<Text*>state.scratch.data)[i]), <int64_t>BILLION)
        if reads < 0:
            continue
        unseen -= reads
        if i == 0 or read_decimal(&number, (<Text*>state.value_table.data)[i - 1]):
            share = billionths(&number if i else ref_share) - reads * BILLION // depth
            is_of_depth |= -SHARE_ROUNDING <= share <= SHARE_ROUNDING
    return is_of_depth and unseen > 0


cdef int out_of_ploidy(Conversion state, Text value, Buffer out) except -1:
    cdef Decimal total
    set_whole(&total, state.ploidy)
    return state.ploidy and per_alt(state, value, &total, out)


cdef int out_of_tag(Conversion state, Text value, Buffer out) except -1:
    cdef Decimal total
    return read_decimal(&total, state.argument) and per_alt(state, value, &total, out)


cdef int per_alt(Conversion state, Text value, Decimal* implied, Buffer out) except -1:
    """Move each ALT's share of a total with it. `implied` comes as the total, and ends as REF's share."""
    cdef Py_ssize_t count = split(value, c",", state.value_table)
    cdef Text* values = <Text*>state.value_table.data
    if count != state.order.count - 1:
        return False
    cdef int64_t total = implied.whole
    cdef Decimal number
    cdef Py_ssize_t i, own
    cdef int fewest_places = MAX_PLACES
    cdef bint is_known = True
    for i in range(count):
        if is_missing(values[i]):
            is_known = False
            state.respelled |= values[i].size == 0
            continue
        if implied.whole < -1 or not read_decimal(&number, values[i]):
            return False
        state.respelled |= not number.is_plain
        fewest_places = min(fewest_places, number.places)
        subtract(implied, &number)
    state.respelled |= fewest_places < implied.places
    cdef Py_ssize_t new_ref = own_number(&state.order, 0)
    if not is_known and new_ref > 0 and not is_missing(values[new_ref - 1]):
        # Its value would be implied in the other rendition, where nothing could imply it.
        return False
    if implied.whole < 0 or (state.order.growth < 0 and is_known and not is_zero(implied)):
        if state.exact or count == 1 or not is_rounding(implied, total):
            return False
        i = implied.places
        set_whole(implied, 0)
        pad(implied, i)
        state.respelled = True
    for i in range(1, state.order.count + state.order.growth):
        own = own_number(&state.order, i)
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


cdef int exchange_pairs(Conversion state, Text value, Buffer out) except -1:
    """`1,2,3,4` becomes `3,4,1,2`."""
    cdef Py_ssize_t count = split(value, c",", state.value_table)
    cdef Text* values = <Text*>state.value_table.data
    if count != 4:
        put(out, value)
        return count_present(values, count) == 0
    put(out, between(values[2].at, end_of(value)))
    append_byte(out, c",")
    put(out, between(value.at, end_of(values[1])))
    return True


cdef int per_allele_and_strand(Conversion state, Text value, Buffer out) except -1:
    """A forward and a reverse value for each allele: `1,2|3,4` is `3,4|1,2` or `2,1|4,3`, or with commas."""
    cdef Py_ssize_t i, count = split_at_either(value, state.value_table)
    cdef Text* values = <Text*>state.value_table.data
    if count_present(values, count) == 0:
        return keep(state, value, out)
    if count % 2 or (state.events & ON_REFALT and count != 4):
        return False
    cdef Py_ssize_t exchange = (1 if state.events & ON_STRAND else 0) | (2 if state.events & ON_REFALT else 0)
    for i in range(count):
        if i % 2 and (values[i].at - 1)[0] != c",":
            return False
        if i:
            append_byte(out, (values[i].at - 1)[0])
        put(out, values[i ^ exchange])
    return True


cdef int reverse_sets(Conversion state, Text value, Buffer out) except -1:
    """`a|b` becomes `b|a`. With commas, `x:1,2|y:3,4` becomes `x:2,1|y:4,3`. Labels are optional."""
    cdef Py_ssize_t i, count = split(value, c"|", state.scratch)
    cdef Text* sets = <Text*>state.scratch.data
    cdef const char* start
    if find(value.at, end_of(value), c",") == end_of(value):
        put(out, sets[count - 1])
        append_byte(out, c"|")
        put(out, sets[0])
        return count == 2
    for i in range(count):
        start = find(sets[i].at, end_of(sets[i]), c":")
        start = sets[i].at if start == end_of(sets[i]) else start + 1
        if find(start, end_of(sets[i]), c":") < end_of(sets[i]):
            return False
        put(out, between(sets[i].at, start))
        reverse(state, between(start, end_of(sets[i])), out)
        if not 2 <= state.value_table.size // sizeof(Text) <= 3:
            return False
        append_byte(out, c"|")
    out.size -= 1
    return True


cdef int complement_each(Conversion state, Text value, Buffer out) except -1:
    """One less each value: `0.98,0.05` becomes `0.02,0.95`."""
    cdef Py_ssize_t i, count = split_at_either(value, state.value_table)
    cdef Text* values = <Text*>state.value_table.data
    cdef Decimal number, rest
    for i in range(count):
        if i:
            append_byte(out, (values[i].at - 1)[0])
        if is_missing(values[i]):
            put(out, values[i])
            continue
        if not read_decimal(&number, values[i]):
            return False
        set_whole(&rest, 1)
        subtract(&rest, &number)
        if rest.whole < 0:
            return False
        state.respelled |= not number.is_plain
        put_decimal(out, &rest)
    return True


cdef int negate(Conversion state, Text value, Buffer out) except -1:
    """Change the sign of a number. Zero and NaN stay."""
    cdef Decimal number
    cdef Text magnitude = between(value.at + is_sign(value.at[0]), end_of(value))
    if spells(magnitude, b"nan") or spells(magnitude, b"na"):
        put(out, value)
        return True
    if not is_infinity(magnitude):
        if not is_unsigned_number(magnitude):
            return False
        if read_decimal(&number, magnitude) and is_zero(&number):
            put(out, value)
            return True
    state.respelled |= value.at[0] == c"+"
    if value.at[0] != c"-":
        append_byte(out, c"-")
    put(out, magnitude)
    return True


cdef int reverse(Conversion state, Text value, Buffer out) except -1:
    cdef Py_ssize_t i
    for i in range(split(value, c",", state.value_table) - 1, -1, -1):
        put(out, (<Text*>state.value_table.data)[i])
        append_byte(out, c",")
    out.size -= 1
    return True


cdef int move_end(Conversion state, Text value, Buffer out) except -1:
    cdef int64_t end = whole_number(value)
    cdef int64_t shift = state.other.pos - state.own.pos + state.other.ref.size - state.own.ref.size
    if end < 0 or not 0 <= end + shift < NUMBER_LIMIT:
        return False
    state.respelled |= value.size > 1 and value.at[0] == c"0"
    put_number(out, end + shift)
    return True


cdef int other_position(Conversion state, Text value, Buffer out) except -1:
    """Follow a position that only repeats POS. The record must carry any other."""
    if not (same(value, state.own.digits) and state.alleles.is_turned):
        return False
    if state.events & ON_STRAND and not state.own.ref.size == state.other.ref.size == 1:
        return False
    return state.alleles.xstrand != REANCHORED and keep(state, state.other.digits, out)


cdef int other_contig(Conversion state, Text value, Buffer out) except -1:
    """Follow the name of the record's own contig, if a field can hold both names."""
    cdef bytes names = as_bytes(value) + as_bytes(state.other.contig)
    if names.translate(None, b";: ") != names:
        return False
    return same(value, state.own.contig) and keep(state, state.other.contig, out)


cdef int opposite_length(Conversion state, Text value, Buffer out) except -1:
    """Change the sign of the length of ALT less that of REF. No other value is known to be that."""
    cdef Py_ssize_t growth = state.own.alt.size - state.own.ref.size
    return as_bytes(value) == b"%d" % growth and negate(state, value, out)


cdef int opposite_type(Conversion _state, Text value, Buffer out) except -1:
    cdef bytes word = as_bytes(value)
    if word.lower() not in SYMMETRIC_TYPES:
        word = OPPOSITE_TYPES.get(word)
    if word is not None:
        out.extend(word)
    return word is not None


cdef int opposite_cigar(Conversion state, Text value, Buffer out) except -1:
    """Exchange I and D on a switch. On the other strand only a SNP and a simple indel align as they did."""
    cdef Alleles alleles = state.alleles
    cdef bint is_simple = alleles.longest_alt == 1 or (alleles.count == 2 and alleles.own[0].size == 1)
    is_simple &= alleles.xstrand == REANCHORED or alleles.own[0].size == alleles.longest_alt
    if not alleles.is_turned:
        return False
    if state.events & ON_STRAND and not (is_simple and SIMPLE_CIGARS.fullmatch(as_bytes(value))):
        return False
    out.extend(as_bytes(value).translate(EXCHANGE_I_AND_D if state.events & ON_REFALT else None))
    return True


cdef int turn_bases(Conversion _state, Text value, Buffer out) except -1:
    """Reverse-complement each run of bases, as in `AA->AC`. Words stay, and ambiguity codes are refused."""
    put(out, value)
    cdef char* end = out.data + out.size
    cdef char* at = end - value.size
    cdef char* start
    cdef bint is_word
    while at < end:
        start, is_word = at, False
        while at < end and c"A" <= upper(at[0]) <= c"Z":
            is_word |= upper(at[0]) in b"EFIJLOPQXZ"
            at += 1
        # NA may mean that there is no value.
        if spells(between(start, at), b"na") or spells(between(start, at), b"tn"):
            return False
        if is_bases(between(start, at)):
            reverse_complement(start, at - start)
        elif start < at and not is_word:
            return False
        at += 1
    return True


cdef int follow_alleles(Conversion state, Text value, Buffer out) except -1:
    """Make bases go on naming the same allele. What follows a bar stays."""
    cdef Py_ssize_t i, start
    cdef Text item, bases, written
    for i in range(split(value, c",", state.value_table)):
        item = (<Text*>state.value_table.data)[i]
        bases = between(item.at, find(item.at, end_of(item), c"|"))
        if state.is_strict and spells_an_indel(item):
            return False
        if is_bases(bases):
            start = out.size
            if not put_named_allele(out, state.alleles, bases, False):
                return False
            written = between(out.data + start, out.data + out.size)
            state.scratch.size = 0
            put_named_allele(state.scratch, state.alleles, written, True)
            if not same(contents(state.scratch), bases):
                if state.exact:
                    return False
                state.respelled = True
            item = between(end_of(bases), end_of(item))
        put(out, item)
        append_byte(out, c",")
    out.size -= 1
    return True


cdef bint spells_an_indel(Text value) except -1:
    """Whether it is 1000 Genomes' `AA|REF|ALT|type`, whose alleles have no anchor. A SNP's is `G|||`."""
    if find(value.at, end_of(value), c"|") == end_of(value):
        return False
    return as_bytes(value).count(b"|") == 3 and not as_bytes(value).endswith(b"|||")


cdef Py_ssize_t split_at_either(Text text, Buffer items) except -1:
    """As `split`, at commas and bars alike."""
    cdef Text item = between(text.at, text.at - 1)
    items.size = 0
    while end_of(item) < end_of(text):
        item = between(end_of(item) + 1, scan_for(end_of(item) + 1, end_of(text), c",", c"|"))
        append(items, &item, sizeof(item))
    return items.size // sizeof(Text)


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


cdef bint is_unsigned_number(Text text) noexcept:
    """Whether the text looks like a number, of any size: a change of sign needs no arithmetic."""
    cdef Py_ssize_t i
    cdef char byte
    for i in range(text.size):
        byte = text.at[i]
        if not (is_digit(byte) or byte == c"." or (i and (upper(byte) == c"E" or is_sign(byte)))):
            return False
    return not is_missing(text)
