"""What a context or a key would cost or save, judged from a probe. Only the encoder needs these.

Sums of floats are taken in fixed point, so that vectors of any width give the same estimate.
"""

from libc.math cimport INFINITY, sqrtf
from libc.string cimport memset

from gzdvcf.buffers.bits cimport GOLDEN, bit_length, hot_loop, mix_hash, rough_log2
from gzdvcf.buffers.scratch cimport keep, release, take_ints, take_zeros
from gzdvcf.codecs.coders.alphabet cimport MAX_LETTERS
from gzdvcf.codecs.coders.rans cimport pair_places, table_count
from gzdvcf.codecs.predictors.context cimport own_mask


cdef enum:
    MAX_PROBED_TABLES = 1024
    MAX_PROBED_PAIRS = 1 << 16
    ONE_BIT = 256

cdef enum:
    HIT
    MISS
    NEW_KEY


# For each pair of a table and a letter that a probe has: how often it has that pair, that table and that
# letter, and how many letters the table has.
cdef struct Pairs:
    int count
    int32_t* seen
    int32_t* totals
    int32_t* overall
    int32_t* variety


cdef struct Fit:
    int32_t fitted
    int32_t held_out
    int32_t singles


cdef int start_estimating(
    Estimating* e, const SupportData* probe, float scale, Scratch* scratch
) except -1 nogil:
    e[0] = Estimating(probe, scale, scratch, <uint16_t*>keep(scratch, 2 * MAX_PROBED_PAIRS), 0)
    return 0


cdef float coded_bits(Estimating* e, const Spelling* spelling, const Context* context) except -1 nogil:
    """An estimate of the whole stream's size under rANS, with its tables."""
    cdef int i, size = spelling.alphabet.size, tables = table_count(spelling, context), count = spelling.count
    if tables > MAX_PROBED_TABLES or tables * size > MAX_PROBED_PAIRS:
        return INFINITY
    if tables * size > e.cleared:
        memset(e.pair_counts + e.cleared, 0, 2 * (tables * size - e.cleared))
        e.cleared = tables * size
    cdef void* mark = e.scratch.taken
    cdef int32_t* places = pair_places(spelling, context, e.probe, e.scratch)
    cdef uint16_t* pair_counts = e.pair_counts
    cdef int place, met = 0, used = 0
    for i in range(count):
        place = places[met] = places[i]
        met += pair_counts[place] == 0
        pair_counts[place] += 1

    cdef int32_t* columns = take_ints(e.scratch, 3 * met)
    cdef Pairs pairs = Pairs(met, columns, places, columns + met, columns + 2 * met)
    # Each table's count of values, under its count of letters.
    cdef uint32_t* tallies = <uint32_t*>take_zeros(e.scratch, 4 * tables)
    cdef unsigned long long inverse = (1ULL << 32) // size + 1
    cdef uint32_t table
    for i in range(met):
        place = places[i]
        table = places[i] = place * inverse >> 32
        pairs.seen[i], pairs.overall[i] = pair_counts[place], spelling.counts[place - table * size]
        tallies[table] += 1 << 16 | pair_counts[place]
        pair_counts[place] = 0
    for i in range(met):
        pairs.totals[i], pairs.variety[i] = tallies[places[i]] & 0xFFFF, tallies[places[i]] >> 16
    for i in range(tables):
        used += tallies[i] != 0
    cdef Fit fit
    measure_fit(pairs, count, &fit)
    release(e.scratch, mark)
    cdef float bits = (fit.fitted + (fit.held_out - fit.fitted) * <float>0.8 * (1 - 1 / e.scale)) / ONE_BIT
    cdef float all_pairs = met + fit.singles * (sqrtf(e.scale) - 1)
    return e.scale * (bits + spelling.raw_bit_count) + 5 * all_pairs + 24 * used + 2 * tables + 5 * size + 40


cdef hot_loop measure_fit(Pairs pairs, int count, Fit* fit) noexcept nogil:
    """The cost of a probe's letters under its own tables, and under tables that had not seen each.

    A sample flatters a context, so the truth lies between the two. For the second, a table leans on the
    overall frequencies.
    """
    cdef int32_t i, fitted = 0, held_out = 0, singles = 0
    cdef float seen, total, lean, overall, share = <float>1 / count
    for i in range(pairs.count):
        seen, total, lean = pairs.seen[i], pairs.totals[i], <float>0.5 * pairs.variety[i]
        overall = (pairs.overall[i] - <float>0.7) * share
        singles += pairs.seen[i] == 1
        fitted -= <int32_t>(ONE_BIT * seen * rough_log2(seen / total))
        held_out -= <int32_t>(ONE_BIT * seen * rough_log2((seen - 1 + lean * overall) / (total - 1 + lean)))
    fit[0] = Fit(fitted, held_out, singles)


cdef int start_recalling(
    Recalling* r, Estimating* e, const int32_t* values, const Spelling* misses
) except -1 nogil:
    """`misses` spells what each value would be coded as if it were not recalled."""
    cdef Py_ssize_t i, count = e.probe.count
    r.estimating, r.values, r.misses, r.generation = e, values, misses.values, 0
    r.slot_bits = bit_length(count) + 1
    r.slots, r.costs = <uint32_t*>take_zeros(e.scratch, 8 << r.slot_bits), take_ints(e.scratch, count)
    cdef int32_t letter_costs[MAX_LETTERS]
    cdef float rarity
    for i in range(misses.alphabet.size):
        rarity = <float>count / max(misses.counts[i], 1)
        letter_costs[i] = <int32_t>(ONE_BIT * (rough_log2(rarity) + misses.alphabet.widths[i]))
    for i in range(count):
        r.costs[i] = letter_costs[misses.letters[i]]
    return 0


cdef int32_t* outcomes(Recalling* r, const Context* key) except NULL nogil:
    """Whether recall of each value by the key is a HIT, a MISS, or meets a NEW_KEY."""
    cdef const SupportData* probe = r.estimating.probe
    cdef Py_ssize_t i, count = probe.count
    cdef int32_t mask = own_mask(key, probe)
    cdef int32_t* out = take_ints(r.estimating.scratch, count)
    cdef int32_t* past = <int32_t*>take_zeros(r.estimating.scratch, 4 * (mask + 1))
    cdef const int32_t* values = r.values
    cdef const uint32_t* hashes = key.hashes
    cdef uint32_t* slots = r.slots
    cdef uint32_t* slot
    cdef uint32_t code, met
    cdef int shift = 32 - r.slot_bits, own = key.own
    r.generation += 1
    cdef uint32_t salt = r.generation * GOLDEN
    for i in range(count):
        code = hashes[i] if hashes != NULL else 0
        if own:
            code = mix_hash(code, past[probe.cells[i] & mask])
            past[probe.cells[i] & mask] = values[i]
        slot = slots + 2 * ((code * GOLDEN) >> shift)
        met = slot[0] == code + salt
        out[i] = NEW_KEY - met - (met & (slot[1] == <uint32_t>values[i]))
        slot[0], slot[1] = code + salt, values[i]
    return out


cdef float late_hit_rate(Recalling* r, const int32_t* outcome, int* hits, int* new_keys) noexcept nogil:
    """The share of the probe's new keys that the whole stream, having met more, would recall."""
    cdef int i, hit_count = 0, new_count = 0, count = r.estimating.probe.count
    for i in range(count):
        hit_count += outcome[i] == HIT
        new_count += outcome[i] == NEW_KEY
    hits[0], new_keys[0] = hit_count, new_count
    return (1 - 1 / sqrtf(r.estimating.scale)) * hit_count / (count - new_count + 8)


cdef float recall_saving(Recalling* r, const Context* key) except? -1 nogil:
    """Roughly how many bits of the whole stream recall by this key would save."""
    cdef void* mark = r.estimating.scratch.taken
    cdef const int32_t* outcome = outcomes(r, key)
    cdef int i, hits, new_keys, recalled = 0, unseen = 0, count = r.estimating.probe.count
    for i in range(count):
        recalled += r.costs[i] & -<int32_t>(outcome[i] == HIT)
        unseen += r.costs[i] & -<int32_t>(outcome[i] == NEW_KEY)
    cdef float late = late_hit_rate(r, outcome, &hits, &new_keys)
    release(r.estimating.scratch, mark)
    cdef float rate = (hits + late * new_keys + <float>0.5) / (count + 1)
    cdef float flag_bits = -count * (rate * rough_log2(rate) + (1 - rate) * rough_log2(1 - rate))
    return ((recalled + late * unseen) / ONE_BIT - flag_bits) * r.estimating.scale


cdef const int32_t* recalled_symbols(Recalling* r, const Context* key) except NULL nogil:
    """The probe's symbols, much as they would be in the whole stream."""
    cdef int32_t* out = outcomes(r, key)
    cdef int i, hits, new_keys
    cdef float late = late_hit_rate(r, out, &hits, &new_keys), owed = 0
    for i in range(r.estimating.probe.count):
        if out[i] == NEW_KEY:
            owed += late
            if owed >= 1:
                owed -= 1
                out[i] = HIT
        out[i] = 0 if out[i] == HIT else r.misses[i] + 1
    return out
