"""Splits those ranges of an alphabet in which the values crowd together, as accession numbers do."""

from libc.stdint cimport int32_t, uint32_t, uint64_t, uint8_t

from gzdvcf.buffers.bits cimport rough_log2
from gzdvcf.buffers.scratch cimport Scratch, take_zeros
from gzdvcf.codecs.coders.alphabet cimport MAX_LETTERS, Alphabet, Spelling


cdef enum:
    # A range is cut into at most 2**PART_BITS parts.
    PART_BITS = 4
    PARTS = 1 << PART_BITS


cdef inline int part_of(const Alphabet* alphabet, uint8_t letter, uint32_t value) noexcept nogil:
    """The place of a value's part among those of all the letters."""
    cdef uint64_t raw_bits = value - alphabet.bases[letter]
    return letter * PARTS + (raw_bits << PART_BITS >> alphabet.widths[letter])


cdef inline float split_gain(const uint32_t* counts, int depth, int* letters) noexcept nogil:
    """The bits that are saved by cutting a range in 2**depth, and how many of those pieces have a value."""
    cdef int piece, part, size = PARTS >> depth
    cdef float count, total = 0, gain = 0
    letters[0] = 0
    for piece in range(1 << depth):
        count = 0
        for part in range(size):
            count += counts[piece * size + part]
        if count:
            gain += count * rough_log2(count)
            total += count
            letters[0] += 1
    return gain + total * (depth - rough_log2(total)) if total else 0


cdef inline int choose_depths(
    const Alphabet* alphabet, const uint32_t* counts, float letter_bits, uint8_t* depths
) noexcept nogil:
    """Choose how often each range is halved, at so many bits a letter, and give the number of letters."""
    cdef int letter, depth, letters, best_letters, size = 0
    cdef float gain, best
    for letter in range(alphabet.size):
        split_gain(counts + letter * PARTS, 0, &best_letters)
        best, depths[letter] = -letter_bits, 0
        for depth in range(1, min(alphabet.widths[letter], PART_BITS) + 1):
            gain = split_gain(counts + letter * PARTS, depth, &letters)
            if gain - letters * letter_bits > best:
                best, best_letters, depths[letter] = gain - letters * letter_bits, letters, depth
        size += best_letters
    return size


cdef inline int split_ranges(Spelling* spelling, float letter_bits, Scratch* scratch) except -1 nogil:
    """Spell the values anew with finer ranges, where each further letter saves so many bits."""
    cdef Alphabet old = spelling.alphabet
    cdef uint32_t* counts = <uint32_t*>take_zeros(scratch, 4 * PARTS * old.size)
    cdef uint8_t* letters = <uint8_t*>spelling.letters
    cdef const int32_t* values = spelling.values
    cdef uint8_t depths[MAX_LETTERS]
    cdef Py_ssize_t i
    for i in range(spelling.count):
        counts[part_of(&old, letters[i], values[i])] += 1
    while choose_depths(&old, counts, letter_bits, depths) > MAX_LETTERS:
        letter_bits *= 2

    # Each new letter is its base, above its width, above its first part. Sorting them gives the alphabet.
    cdef uint64_t pieces[MAX_LETTERS]
    cdef uint64_t piece, base
    cdef int part, first, place, width, size = 0, last_first = -1
    for part in range(PARTS * old.size):
        first = part & -(PARTS >> depths[part // PARTS])
        if counts[part] and first != last_first:
            width, last_first = old.widths[part // PARTS], first
            base = old.bases[part // PARTS] + (<uint64_t>(first % PARTS) << width >> PART_BITS)
            piece, place = base << 32 | (width - depths[part // PARTS]) << 16 | first, size
            while place and pieces[place - 1] > piece:
                pieces[place] = pieces[place - 1]
                place -= 1
            pieces[place] = piece
            size += 1
    spelling.alphabet.size = size
    for place in range(size):
        spelling.alphabet.bases[place] = pieces[place] >> 32
        spelling.alphabet.widths[place] = pieces[place] >> 16 & 63
        first = pieces[place] & 0xFFFF
        for part in range(first, first + (PARTS >> depths[first // PARTS])):
            counts[part] = place
    for i in range(spelling.count):
        letters[i] = counts[part_of(&old, letters[i], values[i])]
    return 0
