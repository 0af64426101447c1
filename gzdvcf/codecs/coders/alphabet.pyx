"""Any 32-bit values as at most 256 letters: a frequent value has its own, others share one by size."""

from libc.math cimport log2f
from libc.stdint cimport uint16_t, uint64_t
from libc.stdlib cimport qsort
from libc.string cimport memcpy, memset

from gzdvcf.buffers.bits cimport GOLDEN, bit_length, hot_loop, int_count, load64, new_bytes, new_ints
from gzdvcf.codecs.predictors.context cimport coarsen, leading_bits
from gzdvcf.codecs.varint cimport require, write_number


cdef enum:
    # Values below this are tallied exactly. Larger ones share as many slots, first come first served.
    SMALL_VALUES = 4096
    MAX_RANGES = 256
    LETTER_COST_BITS = 20
    # A long stream is tallied at intervals. This is more than any probe, whose counts must be exact.
    TALLIED_VALUES = 1 << 15


cdef struct Tally:
    uint32_t value
    uint32_t count


cdef struct Entry:
    # What entries are sorted by.
    uint64_t rank
    uint32_t base
    uint16_t slot
    uint16_t width


cdef int by_rank(const void* first, const void* second) noexcept nogil:
    cdef uint64_t a = (<const Entry*>first).rank, b = (<const Entry*>second).rank
    return (a > b) - (a < b)


cdef inline uint32_t slot_of(uint32_t value, int slot_bits) noexcept:
    """Where a value is tallied: in a slot of its own if it is small, and else in one chosen by hash."""
    cdef uint32_t shared = (1 << slot_bits) + ((value * GOLDEN) >> (32 - slot_bits))
    return shared if value >> slot_bits else value


cdef inline Entry range_entry(uint32_t index, int kept) noexcept:
    """The values that `leading_bits` gives this index."""
    cdef Entry entry
    entry.rank = 0
    entry.width = max(<int>(index >> (kept - 1)) - 1, 0)
    entry.base = (index - (entry.width << (kept - 1))) << entry.width
    entry.slot = 2 * SMALL_VALUES + index
    return entry


cdef class Alphabet:
    """The letters of a stream. Each stands for one value, or for a range from which raw bits pick one."""

    cdef int write(self, Buffer out) except -1:
        """Append the alphabet as SPEC.md lays it out."""
        cdef uint64_t step
        cdef int k
        write_number(out, self.size - 1)
        for k in range(self.size):
            step = self.bases[k] - (self.bases[k - 1] if k else 0)
            write_number(out, step << 1 | (self.widths[k] > 0))
            if self.widths[k]:
                write_number(out, self.widths[k])
        return 0

    cdef int read(self, Reader reader) except -1:
        cdef uint64_t step
        cdef int k
        self.size = reader.number(MAX_LETTERS - 1) + 1
        for k in range(self.size):
            step = reader.number((<uint64_t>1 << 33) - 1)
            self.bases[k] = (self.bases[k - 1] if k else 0) + (step >> 1)
            self.widths[k] = reader.number(31) if step & 1 else 0
        return 0

    cdef int own_classes(self, int grain, uint8_t* classes) noexcept:
        """Group neighbouring letters whose bases coarsen alike. Returns the number of groups."""
        cdef int k
        classes[0] = 0
        for k in range(1, self.size):
            classes[k] = classes[k - 1] + (coarsen(self.bases[k], grain) != coarsen(self.bases[k - 1], grain))
        return classes[self.size - 1] + 1

    cdef Buffer expand(self, Buffer letters, Buffer raw_bits):
        """The values that these letters and raw bits stand for."""
        cdef Buffer values = new_ints(letters.size)
        cdef uint32_t* out = <uint32_t*>values.data
        cdef const uint8_t* known = <uint8_t*>letters.data
        cdef const uint32_t* bases = self.bases
        cdef size_t i
        cdef uint64_t used
        if raw_bits.size:
            add_raw_bits(self, known, letters.size, raw_bits.data, raw_bits.size, out, &used)
            require(used <= 8 * raw_bits.size, "a stream's raw bits are cut short")
        else:
            for i in range(letters.size):
                out[i] = bases[known[i]]
        return values


cdef hot_loop add_raw_bits(
    Alphabet alphabet, const uint8_t* letters, Py_ssize_t count, const char* bits, size_t size, uint32_t* out,
    uint64_t* used
) noexcept:
    """Write each letter's base plus its raw bits to `out`, and the number of bits taken to `used`."""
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
                out[first + i] = alphabet.bases[letters[first + i]]
                width |= alphabet.widths[letters[first + i]]
            if not width:
                continue
        for i in range(first, min(first + 8, count)):
            width = alphabet.widths[letters[i]]
            word = load64(bits + (position >> 3)) >> (position & 7)
            out[i] = alphabet.bases[letters[i]] + (word & ~(~<uint64_t>0 << width))
            position += width
    used[0] = position


cdef class Spelling:
    """Values spelled in an alphabet that was chosen for them. There must be at least one."""

    def __cinit__(self, Buffer values not None, float scale=1):
        """`scale` is how many values each of these stands for, when they are a sample."""
        cdef const uint32_t* known = <uint32_t*>values.data
        cdef Py_ssize_t i, count = int_count(values)
        cdef int slot_bits = min(max(bit_length(count) - 1, 6), 12)
        cdef int kept = 2 if count * scale < 500 else 3 if count * scale < 20000 else 4
        cdef Tally tallies[2 * SMALL_VALUES]
        cdef uint32_t range_counts[MAX_RANGES]
        cdef Tally* tally
        cdef uint32_t value, slot, all_bits = 0
        cdef Py_ssize_t step = count // TALLIED_VALUES | 1
        for i in range(count):
            all_bits |= known[i]
        # Wider ranges leave more letters for frequent values.
        kept = min(kept, 3) if all_bits >> 16 else kept
        memset(tallies, 0, sizeof(Tally) << (slot_bits + 1))
        memset(range_counts, 0, sizeof(range_counts))
        # A range whose step is not a literal would be run by Python.
        for i in range((count + step - 1) // step):
            value = known[i * step]
            tally = tallies + slot_of(value, slot_bits)
            if tally.value == value:
                tally.count += 1
            elif tally.count == 0:
                tally.value = value
                tally.count = 1
            else:
                range_counts[leading_bits(value, kept)] += 1
        if step > 1:
            # A value that the tally skipped may lie in any range.
            for i in range(leading_bits(all_bits, kept) + 1):
                range_counts[i] += 1

        cdef Entry entries[2 * SMALL_VALUES + MAX_RANGES]
        cdef int size = choose_letters(entries, tallies, 2 << slot_bits, range_counts, kept, scale * step)
        cdef uint8_t letter_of[2 * SMALL_VALUES + MAX_RANGES]
        cdef Alphabet alphabet = Alphabet.__new__(Alphabet)
        cdef int k
        alphabet.size = size
        for k in range(size):
            alphabet.bases[k] = entries[k].base
            alphabet.widths[k] = entries[k].width
            slot = entries[k].slot
            letter_of[slot] = k
            if slot >= 2 * SMALL_VALUES:
                self.counts[k] = range_counts[slot - 2 * SMALL_VALUES]
            else:
                self.counts[k] = tallies[slot].count
            self.raw_bit_count += <Py_ssize_t>self.counts[k] * entries[k].width
        for i in range(2 << slot_bits):
            if step > 1 and i <= min(all_bits, SMALL_VALUES - 1) and tallies[i].count == 0:
                tallies[i].value, tallies[i].count = i, IN_A_RANGE
            if tallies[i].count == IN_A_RANGE:
                letter_of[i] = letter_of[2 * SMALL_VALUES + leading_bits(tallies[i].value, kept)]

        self.alphabet = alphabet
        self.values = values
        self.letters = new_bytes(count)
        cdef uint8_t* out = <uint8_t*>self.letters.data
        if all_bits >> slot_bits == 0:
            for i in range(count):
                out[i] = letter_of[known[i]]
            return
        for i in range(count):
            value = known[i]
            slot = slot_of(value, slot_bits)
            if tallies[slot].value != value:
                slot = 2 * SMALL_VALUES + leading_bits(value, kept)
            out[i] = letter_of[slot]

    cdef Buffer raw_bits(self):
        """Each value's distance from its letter's base, packed from the lowest bit up."""
        if self.raw_bit_count == 0:
            return Buffer()
        cdef Buffer bits = new_ints(self.letters.size)
        cdef Alphabet alphabet = self.alphabet
        cdef const uint32_t* known = <uint32_t*>self.values.data
        cdef const uint8_t* letters = <uint8_t*>self.letters.data
        cdef char* out = bits.data
        cdef uint64_t pending = 0
        cdef int held = 0
        cdef Py_ssize_t i, count = self.letters.size
        for i in range(count):
            pending |= <uint64_t>(known[i] - alphabet.bases[letters[i]]) << held
            held += alphabet.widths[letters[i]]
            memcpy(out, &pending, 8)
            out += held >> 3
            pending >>= held & ~7
            held &= 7
        bits.size = out - bits.data + (held > 0)
        return bits


cdef uint32_t IN_A_RANGE = 0xFFFFFFFFU


cdef int choose_letters(
    Entry* entries, Tally* tallies, int slots, uint32_t* range_counts, int kept, float scale
) noexcept:
    """Give a letter to each value that pays for one, and to each range of the rest. Returns their count.

    `entries` is filled in order of base. Tallies that get no letter move to `range_counts`, and are marked.
    """
    cdef uint16_t used[2 * SMALL_VALUES]
    cdef int i, used_count = 0, size = 0, room = MAX_LETTERS
    for i in range(slots):
        used[used_count] = i
        used_count += tallies[i].count != 0
    for i in range(used_count):
        range_counts[leading_bits(tallies[used[i]].value, kept)] += tallies[used[i]].count
    for i in range(MAX_RANGES):
        room -= range_counts[i] != 0

    cdef Tally* tally
    cdef uint32_t index
    cdef int width
    cdef float gain
    for i in range(used_count):
        tally = tallies + used[i]
        index = leading_bits(tally.value, kept)
        width = bit_length(tally.value) - kept
        gain = 0
        if width > 0 and tally.count > 1:
            # The bits saved over raw ones, and a little more since contexts can then see the value.
            gain = max(width - log2f(<float>range_counts[index] / (tally.count - 1)), <float>0) + <float>0.1
            gain *= (tally.count - 1) * scale
        if gain > LETTER_COST_BITS:
            entries[size].rank = ~(<uint64_t>gain << 16 | used[i])
            entries[size].base = tally.value
            entries[size].slot = used[i]
            entries[size].width = 0
            size += 1
        else:
            tally.count = IN_A_RANGE
    if size > room:
        qsort(entries, size, sizeof(Entry), by_rank)
        for i in range(room, size):
            tallies[entries[i].slot].count = IN_A_RANGE
        size = room
    for i in range(size):
        range_counts[leading_bits(entries[i].base, kept)] -= tallies[entries[i].slot].count
    for i in range(MAX_RANGES):
        if range_counts[i]:
            entries[size] = range_entry(i, kept)
            size += 1
    for i in range(size):
        entries[i].rank = <uint64_t>entries[i].base << 8 | entries[i].width
    qsort(entries, size, sizeof(Entry), by_rank)
    return size
