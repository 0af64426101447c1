"""Any 32-bit values as at most 256 letters: a frequent value has its own, others share one by size."""

from libc.stdint cimport uint16_t, uint64_t
from libc.stdlib cimport qsort
from libc.string cimport memcpy, memset

from gzdvcf.buffers.bits cimport GOLDEN, bit_length, hot_loop, load64, rough_log2
from gzdvcf.buffers.scratch cimport release, take
from gzdvcf.codecs.predictors.context cimport coarsen, leading_bits
from gzdvcf.codecs.varint cimport read_number, require, write_number


cdef enum:
    # Values below this are tallied exactly. Larger ones share as many slots, first come first served.
    SMALL_VALUES = 4096
    MAX_RANGES = 256
    LETTER_COST_BITS = 20


cdef struct Tally:
    uint32_t value
    uint32_t count


# A value that may get a letter of its own.
cdef struct Candidate:
    uint32_t value
    uint32_t slot
    float gain


cdef struct Census:
    # There are twice 2**slot_bits tallies, of which the first `slots` may be in use.
    int slot_bits
    int slots
    # How many leading bits the values of a range share.
    int kept
    Tally tallies[2 * SMALL_VALUES]
    # Of the values that have no letter of their own.
    uint32_t range_counts[MAX_RANGES]
    Candidate candidates[2 * SMALL_VALUES]
    uint16_t used_slots[2 * SMALL_VALUES + 1]
    uint8_t slot_letters[2 * SMALL_VALUES]
    uint8_t range_letters[MAX_RANGES]


cdef inline uint32_t slot_of(uint32_t value, int slot_bits) noexcept nogil:
    """Where a value is tallied: in a slot of its own if it is small, and else in one chosen by hash."""
    cdef uint32_t shared = (1 << slot_bits) + ((value * GOLDEN) >> (32 - slot_bits))
    return value ^ ((value ^ shared) & -<uint32_t>(value >> slot_bits != 0))


cdef int spell(
    Spelling* spelling, const int32_t* values, Py_ssize_t count, float scale, Scratch* scratch
) except -1 nogil:
    """Choose an alphabet for at least one value. If they are a sample, each stands for `scale` others."""
    cdef uint8_t* letters = <uint8_t*>take(scratch, count)
    cdef void* mark = scratch.taken
    cdef Census* census = <Census*>take(scratch, sizeof(Census))
    cdef Py_ssize_t i, step = count // TALLIED_VALUES | 1
    cdef uint32_t all_bits = 0
    for i in range(count):
        all_bits |= values[i]
    census.slot_bits = min(max(bit_length(count) - 1, 6), 12)
    census.slots = 2 << census.slot_bits if all_bits >> census.slot_bits else all_bits + 1
    census.kept = 2 if count * scale < 500 else 3 if count * scale < 20000 else 4
    # Wider ranges leave more letters for frequent values.
    census.kept = min(census.kept, 3) if all_bits >> 16 else census.kept
    take_census(census, <uint32_t*>values, (count + step - 1) // step, step)
    # A value that the census skipped may lie in any range.
    for i in range(leading_bits(all_bits, census.kept) + 1 if step > 1 else 0):
        census.range_counts[i] += 1
    spelling.values, spelling.letters, spelling.count = values, letters, count
    list_letters(spelling, census, choose_values(census, scale * step))
    write_letters(census, <uint32_t*>values, count, letters)
    release(scratch, mark)
    return 0


cdef hot_loop take_census(
    Census* census, const uint32_t* values, Py_ssize_t count, Py_ssize_t step
) noexcept nogil:
    """Tally every so many values. One whose slot is another's counts only towards its range."""
    cdef Tally* tally
    cdef uint32_t value
    cdef int slot_bits = census.slot_bits
    cdef Py_ssize_t i
    memset(census.tallies, 0, sizeof(Tally) * census.slots)
    memset(census.range_counts, 0, sizeof(census.range_counts))
    for i in range(min(census.slots, 1 << slot_bits)):
        census.tallies[i].value = i
    if census.slots <= 1 << slot_bits:
        for i in range(count):
            census.tallies[values[i * step]].count += 1
        return
    for i in range(count):
        value = values[i * step]
        tally = census.tallies + slot_of(value, slot_bits)
        tally.value = tally.value if tally.count else value
        if tally.value == value:
            tally.count += 1
        else:
            census.range_counts[leading_bits(value, census.kept)] += 1


cdef int by_gain(const void* first, const void* second) noexcept nogil:
    cdef const Candidate* a = <const Candidate*>first
    cdef const Candidate* b = <const Candidate*>second
    return (a.gain < b.gain) - (a.gain > b.gain) or (a.value > b.value) - (a.value < b.value)


cdef int choose_values(Census* census, float scale) noexcept nogil:
    """List, in rising order, the values that pay for a letter of their own, and give their number."""
    cdef Candidate* chosen = census.candidates
    cdef Candidate candidate
    cdef Tally tally
    cdef int i, k, width, used = 0, size = 0, room = MAX_LETTERS, kept = census.kept
    cdef float gain, in_range
    for i in range(census.slots):
        census.used_slots[used] = i
        used += census.tallies[i].count != 0
    for i in range(used):
        tally = census.tallies[census.used_slots[i]]
        census.range_counts[leading_bits(tally.value, kept)] += tally.count
    for i in range(MAX_RANGES):
        room -= census.range_counts[i] != 0
    for i in range(used):
        tally = census.tallies[census.used_slots[i]]
        width = bit_length(tally.value) - kept
        if width > 0 and tally.count > 1:
            # The bits saved over raw ones, and a little more since contexts can then see the value.
            in_range = census.range_counts[leading_bits(tally.value, kept)]
            gain = max(width - rough_log2(in_range / (tally.count - 1)), <float>0) + <float>0.1
            chosen[size] = Candidate(tally.value, census.used_slots[i], gain * (tally.count - 1) * scale)
            size += chosen[size].gain > LETTER_COST_BITS
    if size > room:
        qsort(chosen, size, sizeof(Candidate), by_gain)
        size = room
    # Small values are in order already.
    for i in range(size):
        candidate, k = chosen[i], i
        census.range_counts[leading_bits(candidate.value, kept)] -= census.tallies[candidate.slot].count
        while k and chosen[k - 1].value > candidate.value:
            chosen[k] = chosen[k - 1]
            k -= 1
        chosen[k] = candidate
    return size


cdef void list_letters(Spelling* spelling, Census* census, int chosen_count) noexcept nogil:
    """Make the alphabet of the chosen values and the ranges of the rest, and note each slot's letter."""
    cdef const Candidate* chosen = census.candidates
    cdef uint8_t chosen_letters[MAX_LETTERS]
    cdef int i, width, done = 0, kept = census.kept, last = leading_bits(0xFFFFFFFFU, kept)
    cdef uint64_t base
    spelling.alphabet.size = spelling.raw_bit_count = 0
    for i in range(last + 2):
        width = max((i >> (kept - 1)) - 1, 0)
        base = <uint64_t>(i - (width << (kept - 1))) << width
        while done < chosen_count and chosen[done].value <= base:
            chosen_letters[done] = add_letter(
                spelling, chosen[done].value, 0, census.tallies[chosen[done].slot].count
            )
            done += 1
        if i <= last:
            census.range_letters[i] = 0
            if census.range_counts[i]:
                census.range_letters[i] = add_letter(spelling, base, width, census.range_counts[i])
    for i in range(census.slots):
        census.slot_letters[i] = census.range_letters[leading_bits(census.tallies[i].value, kept)]
    for i in range(chosen_count):
        census.slot_letters[chosen[i].slot] = chosen_letters[i]


cdef inline int add_letter(Spelling* spelling, uint32_t base, int width, uint32_t count) noexcept nogil:
    cdef int letter = spelling.alphabet.size
    spelling.alphabet.bases[letter], spelling.alphabet.widths[letter] = base, width
    spelling.counts[letter] = count
    spelling.raw_bit_count += <Py_ssize_t>count * width
    spelling.alphabet.size += 1
    return letter


cdef hot_loop write_letters(
    const Census* census, const uint32_t* values, Py_ssize_t count, uint8_t* out
) noexcept nogil:
    cdef uint32_t slot
    cdef uint8_t own, shared
    cdef int slot_bits = census.slot_bits, kept = census.kept
    cdef Py_ssize_t i
    if census.slots <= 1 << slot_bits:
        for i in range(count):
            out[i] = census.slot_letters[values[i]]
        return
    for i in range(count):
        slot = slot_of(values[i], slot_bits)
        own, shared = census.slot_letters[slot], census.range_letters[leading_bits(values[i], kept)]
        out[i] = own if census.tallies[slot].value == values[i] else shared


cdef int write_alphabet(const Alphabet* alphabet, Buffer out) except -1 nogil:
    """Append the alphabet as SPEC.md lays it out."""
    cdef uint64_t step
    cdef int k
    write_number(out, alphabet.size - 1)
    for k in range(alphabet.size):
        step = alphabet.bases[k] - (alphabet.bases[k - 1] if k else 0)
        write_number(out, step << 1 | (alphabet.widths[k] > 0))
        if alphabet.widths[k]:
            write_number(out, alphabet.widths[k])
    return 0


cdef int read_alphabet(Alphabet* alphabet, Unread* side) except -1 nogil:
    cdef uint64_t step
    cdef int k
    alphabet.size = read_number(side, MAX_LETTERS - 1) + 1
    for k in range(alphabet.size):
        step = read_number(side, (<uint64_t>1 << 33) - 1)
        alphabet.bases[k] = (alphabet.bases[k - 1] if k else 0) + (step >> 1)
        alphabet.widths[k] = read_number(side, 31) if step & 1 else 0
    return 0


cdef int group_letters(const Alphabet* alphabet, int grain, uint8_t* groups) noexcept nogil:
    """Group neighbouring letters whose bases coarsen alike, and give the number of groups."""
    cdef int k
    groups[0] = 0
    for k in range(1, alphabet.size):
        groups[k] = groups[k - 1] + (
            coarsen(alphabet.bases[k], grain) != coarsen(alphabet.bases[k - 1], grain)
        )
    return groups[alphabet.size - 1] + 1


cdef Py_ssize_t pack_raw_bits(const Spelling* spelling, char* out) noexcept nogil:
    """Write each value's distance from its letter's base, from the lowest bit up, and give their size."""
    cdef Py_ssize_t size = 0
    if spelling.raw_bit_count:
        write_raw_bits(spelling, out, &size)
    return size


cdef hot_loop write_raw_bits(const Spelling* spelling, char* start, Py_ssize_t* size) noexcept nogil:
    cdef const uint32_t* values = <uint32_t*>spelling.values
    cdef const uint8_t* letters = spelling.letters
    cdef const uint8_t* widths = &spelling.alphabet.widths[0]
    cdef const uint32_t* bases = &spelling.alphabet.bases[0]
    cdef char* out = start
    cdef uint64_t pending = 0
    cdef size_t held = 0, width
    cdef Py_ssize_t i, first, count = spelling.count
    cdef bint are_rare = 4 * spelling.raw_bit_count < min(count, TALLIED_VALUES)
    for first in range(0, count, 8):
        if are_rare and first + 8 <= count:
            width = 0
            for i in range(8):
                width |= widths[letters[first + i]]
            if not width:
                continue
        for i in range(first, min(first + 8, count)):
            pending |= <uint64_t>(values[i] - bases[letters[i]]) << held
            held += widths[letters[i]]
            memcpy(out, &pending, 8)
            out += held >> 3
            pending >>= held & ~7
            held &= 7
    size[0] = out - start + (held > 0)


cdef int expand(
    const Alphabet* alphabet, int32_t* letters, Py_ssize_t count, Unread raw_bits
) except -1 nogil:
    """Replace letters by the values that they stand for. The raw bits must have a Buffer's slack."""
    cdef size_t size = raw_bits.end - raw_bits.at
    cdef uint64_t used
    cdef Py_ssize_t i
    cdef bint is_identity = True
    if size:
        add_raw_bits(alphabet, <uint32_t*>letters, count, <char*>raw_bits.at, size, &used)
        return require(used <= 8 * size, "a stream's raw bits are cut short")
    for i in range(alphabet.size):
        is_identity &= alphabet.bases[i] == i
    for i in range(0 if is_identity else count):
        letters[i] = alphabet.bases[letters[i]]
    return 0


cdef hot_loop add_raw_bits(
    const Alphabet* alphabet, uint32_t* letters, Py_ssize_t count, const char* bits, size_t size,
    uint64_t* used
) noexcept nogil:
    """Replace each letter by its base plus its raw bits, and write the number of bits taken to `used`."""
    cdef Py_ssize_t i, first
    cdef uint64_t word, position = 0
    cdef uint32_t width
    cdef bint are_rare = 32 * size < <size_t>count
    # Eight values take less than a buffer's slack.
    for first in range(0, count, 8):
        if position >> 3 > size:
            break
        if are_rare and first + 8 <= count:
            width = 0
            for i in range(8):
                width |= alphabet.widths[letters[first + i]]
            if not width:
                for i in range(8):
                    letters[first + i] = alphabet.bases[letters[first + i]]
                continue
        for i in range(first, min(first + 8, count)):
            width = alphabet.widths[letters[i]]
            word = load64(bits + (position >> 3)) >> (position & 7)
            letters[i] = alphabet.bases[letters[i]] + (word & ~(~<uint64_t>0 << width))
            position += width
    used[0] = position
