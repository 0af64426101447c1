"""What a recipe would cost or save, judged from a probe. Only the encoder needs these."""

from libc.math cimport fabs, log2f, sqrtf
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint8_t
from libc.string cimport memcpy, memset

from gzdvcf.buffers.bits cimport GOLDEN, bit_length, int_count, ints, mix_hash, new_ints, zeroed_ints, zigzag
from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.codecs.coders.alphabet cimport MAX_LETTERS, Spelling
from gzdvcf.codecs.predictors.context cimport Context, own_mask
from gzdvcf.codecs.predictors.linear cimport UNIT
from gzdvcf.codecs.stream cimport Support

from gzdvcf.codecs.coders.rans import table_numbers


cdef enum:
    MAX_PROBED_TABLES = 1024
    LINEAR_SAMPLES = 128
    ONE_BIT = 256

# All zero between calls.
cdef uint16_t pair_counts[MAX_PROBED_TABLES * MAX_LETTERS]


cdef inline float rough_log2(float value) noexcept:
    """A quick log2, within 0.002. It is exact at 1, near which the chances of predictable letters lie."""
    cdef uint32_t bits
    memcpy(&bits, &value, 4)
    cdef int exponent = <int32_t>(bits - 0x3F3504F3) >> 23
    bits -= exponent << 23
    memcpy(&value, &bits, 4)
    value -= 1
    return exponent + value * (<float>1.4448 + value * (<float>-0.7529 + value * <float>0.4515))


def coded_bits(Spelling spelling not None, Context context not None, Support support not None, float scale):
    """An estimate of the whole stream's size under rANS, with its tables."""
    cdef Py_ssize_t i, count = support.count
    cdef int size = spelling.alphabet.size, tables
    cdef Buffer numbers = table_numbers(spelling, context, support), places = new_ints(count + 1)
    cdef const uint16_t* table_of = <uint16_t*>numbers.data
    cdef const uint8_t* letters = <uint8_t*>spelling.letters.data
    memcpy(&tables, table_of + count, 4)
    if tables > MAX_PROBED_TABLES:
        return float("inf")
    cdef int32_t* met = ints(places)
    cdef int pairs = 0, place
    for i in range(count):
        place = table_of[i] * MAX_LETTERS + letters[i]
        met[pairs] = place
        pairs += pair_counts[place] == 0
        pair_counts[place] += 1
    cdef int32_t totals[MAX_PROBED_TABLES]
    cdef int32_t variety[MAX_PROBED_TABLES]
    memset(totals, 0, 4 * tables)
    memset(variety, 0, 4 * tables)
    cdef int used = 0, singles = 0
    for i in range(pairs):
        used += totals[met[i] // MAX_LETTERS] == 0
        totals[met[i] // MAX_LETTERS] += pair_counts[met[i]]
        variety[met[i] // MAX_LETTERS] += 1

    # A sample flatters a context. So each letter is also costed as if the sample had lacked it, with the
    # table leaning on the overall frequencies, and the truth is taken to lie between the two.
    cdef float fitted = 0, held_out = 0, seen, total, lean, overall
    for i in range(pairs):
        seen, total = pair_counts[met[i]], totals[met[i] // MAX_LETTERS]
        lean = <float>0.5 * variety[met[i] // MAX_LETTERS]
        overall = (spelling.counts[met[i] % MAX_LETTERS] - <float>0.7) / count
        pair_counts[met[i]] = 0
        singles += seen == 1
        fitted -= seen * rough_log2(seen / total)
        held_out -= seen * rough_log2((seen - 1 + lean * overall) / (total - 1 + lean))
    cdef float bits = fitted + (held_out - fitted) * <float>0.8 * (1 - 1 / scale)
    cdef float all_pairs = pairs + singles * (sqrtf(scale) - 1)
    cdef float table_bits = 5 * all_pairs + 24 * used + 2 * tables + 5 * size + 40
    return scale * (bits + spelling.raw_bit_count) + table_bits


cdef class Recaller:
    """Tries keys for recalling the values of one probe."""

    cdef Buffer values, symbols, costs, slots
    cdef Support support
    cdef float scale
    cdef int slot_bits
    cdef uint32_t generation

    def __cinit__(self, Buffer values not None, Spelling misses not None, Support support, float scale):
        """`misses` spells what each value would be coded as if it were not recalled."""
        self.values, self.symbols, self.support, self.scale = values, misses.values, support, scale
        self.slot_bits = bit_length(support.count) + 1
        self.slots = zeroed_ints(2 << self.slot_bits)
        self.costs = new_ints(support.count)
        cdef int32_t letter_costs[MAX_LETTERS]
        cdef Py_ssize_t i
        for i in range(misses.alphabet.size):
            letter_costs[i] = <int32_t>(
                ONE_BIT * (log2f(<float>support.count / max(misses.counts[i], 1)) + misses.alphabet.widths[i])
            )
        for i in range(support.count):
            ints(self.costs)[i] = letter_costs[<uint8_t>misses.letters.data[i]]

    cdef Buffer outcomes(self, Context key, int* hits, int* new_keys):
        """Recall each value by the key: 0 for a hit, 1 for a miss, 2 for a key not met before."""
        cdef Py_ssize_t i, count = self.support.count
        cdef Buffer result = new_ints(count), last = zeroed_ints(1 << self.support.shift)
        cdef int32_t* out = ints(result)
        cdef int32_t* past = ints(last)
        cdef const int32_t* known = ints(self.values)
        cdef const int32_t* cells = ints(self.support.cells)
        cdef const uint32_t* keys = NULL if key.outer is None else <uint32_t*>key.outer.data
        cdef int32_t mask = own_mask(key, self.support.lane_mask())
        cdef uint32_t* slots = <uint32_t*>self.slots.data
        cdef uint32_t* slot
        cdef uint32_t code, met, hit
        cdef int shift = 32 - self.slot_bits, own = key.own, hit_count = 0, met_count = 0
        self.generation += 1
        cdef uint32_t salt = self.generation * GOLDEN
        for i in range(count):
            code = keys[i] if keys != NULL else 0
            if own:
                code = mix_hash(code, past[cells[i] & mask])
                past[cells[i] & mask] = known[i]
            slot = slots + 2 * ((code * GOLDEN) >> shift)
            met = slot[0] == code + salt
            hit = met & (slot[1] == <uint32_t>known[i])
            slot[0], slot[1] = code + salt, known[i]
            out[i] = 2 - met - hit
            hit_count += hit
            met_count += met
        hits[0], new_keys[0] = hit_count, count - met_count
        return result

    cdef float late_hit_rate(self, int hits, int new_keys) noexcept:
        """The share of the probe's new keys that the whole stream, having met more, would recall."""
        return (1 - 1 / sqrtf(self.scale)) * hits / (self.support.count - new_keys + 8)

    def saving(self, Context key not None):
        """Roughly how many bits of the probe recall by this key would save."""
        cdef int hits, new_keys, count = self.support.count
        cdef Buffer result = self.outcomes(key, &hits, &new_keys)
        cdef const int32_t* outcome = ints(result)
        cdef const int32_t* costs = ints(self.costs)
        cdef int32_t i, recalled = 0, unseen = 0
        for i in range(count):
            recalled += costs[i] if outcome[i] == 0 else 0
            unseen += costs[i] if outcome[i] == 2 else 0
        cdef float late = self.late_hit_rate(hits, new_keys)
        cdef float rate = (hits + late * new_keys + <float>0.5) / (count + 1)
        cdef float flag_bits = -count * (rate * log2f(rate) + (1 - rate) * log2f(1 - rate))
        return (recalled + late * unseen) / ONE_BIT - flag_bits

    def symbols_with(self, Context key not None):
        """The probe's symbols, much as they would be in the whole stream."""
        cdef int hits, new_keys
        cdef Buffer result = self.outcomes(key, &hits, &new_keys)
        cdef int32_t* out = ints(result)
        cdef float late = self.late_hit_rate(hits, new_keys), owed = 0
        cdef Py_ssize_t i
        for i in range(self.support.count):
            if out[i] == 2:
                owed += late
                if owed >= 1:
                    owed -= 1
                    out[i] = 0
            out[i] = ints(self.symbols)[i] + 1 if out[i] else 0
        return result


cdef inline int32_t median_of_three(int32_t a, int32_t b, int32_t c) noexcept:
    return max(min(a, b), min(max(a, b), c))


cdef int spread(const int32_t* values, int count, int32_t* centre) noexcept:
    """The bits in the values' distances from a typical one of them."""
    cdef int32_t thirds[3]
    cdef int i, bits = 0
    for i in range(3):
        thirds[i] = median_of_three(
            values[count * (i + 1) // 10], values[count * (i + 4) // 10], values[count * (i + 7) // 10]
        )
    cdef int32_t middle = median_of_three(thirds[0], thirds[1], thirds[2])
    for i in range(count):
        bits += bit_length(zigzag(values[i] - middle))
    centre[0] = middle
    return bits


cdef inline int thin_out(Buffer values, int32_t* out) noexcept:
    """Copy up to LINEAR_SAMPLES evenly spaced values to `out`, and give their count."""
    cdef int i, total = int_count(values), count = min(total, LINEAR_SAMPLES)
    # Odd, so as not to fall in step with the lanes.
    cdef int stride = (total // count - 1) | 1
    cdef const int32_t* known = ints(values)
    for i in range(count):
        out[i] = known[i * stride]
    return count


def typical_value(Buffer values not None):
    """A rough median."""
    cdef int32_t thinned[LINEAR_SAMPLES]
    cdef int32_t centre
    spread(thinned, thin_out(values, thinned), &centre)
    return centre


cdef int32_t fitted_weight(const int32_t* values, const int32_t* term, int count) noexcept:
    """The term's weight by least squares, or 0 where the fit is too poor or too steep to be of use."""
    cdef double sx = 0, sy = 0, sxx = 0, sxy = 0, syy = 0, x, y
    cdef int i
    for i in range(count):
        x, y = term[i], values[i]
        sx += x
        sy += y
        sxx += x * x
        sxy += x * y
        syy += y * y
    sxx, sxy, syy = sxx - sx * sx / count, sxy - sx * sy / count, syy - sy * sy / count
    if sxx <= 0 or sxy * sxy < 0.2 * sxx * syy or fabs(sxy) > 30000 * sxx:
        return 0
    return <int32_t>(sxy / sxx * UNIT)


def best_term(Buffer values not None, list operands not None, bint any_weight):
    """The index and weight of the operand whose subtraction most narrows the values, or None."""
    cdef int32_t thinned[LINEAR_SAMPLES]
    cdef int32_t term[LINEAR_SAMPLES]
    cdef int32_t left[LINEAR_SAMPLES]
    cdef int32_t centre, weight
    cdef int i, index, attempt, bits, count = thin_out(values, thinned)
    cdef int fewest = spread(thinned, count, &centre)
    fewest -= max(fewest // 16, 2)
    best = None
    for index in range(len(operands)):
        thin_out(<Buffer?>operands[index], term)
        for attempt in range(1 if any_weight else 2):
            weight = fitted_weight(thinned, term, count) if any_weight else UNIT - 2 * UNIT * attempt
            if weight == 0:
                continue
            for i in range(count):
                left[i] = thinned[i] - <int32_t>((<int64_t>term[i] * weight + UNIT // 2) >> 16)
            bits = spread(left, count, &centre)
            if bits < fewest:
                fewest, best = bits, (index, weight)
    return best
