"""Context mixing for text: the last few bytes, the word, and the longest earlier match."""

from libc.stdint cimport int32_t, uint32_t, uint64_t, uint8_t

from gzdvcf.buffers.bits cimport GOLDEN, bit_length, mix_hash, new_bytes
from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.scratch cimport Scratch, release_all, take_zeros
from gzdvcf.codecs.coders.mixer cimport Mixing, code_bit, finish_mixing, make_room, select_lines, start_mixing
from gzdvcf.codecs.varint cimport Reader, Unread


cdef enum:
    HASHED_INPUTS = 6
    MEMORY = 15
    SHORT_MATCH = 5
    MAX_MATCH = 32


cdef inline int32_t longer_match(
    const uint8_t* text, int32_t at, int32_t* latest, int32_t* match, int32_t length
) noexcept nogil:
    """Follow the place that `latest` names if it agrees with more of the past, then let it name `at`."""
    cdef int32_t place = latest[0], agreed = 0
    latest[0] = at
    if length < MAX_MATCH and place != match[0]:
        while agreed < min(place, MAX_MATCH) and text[place - 1 - agreed] == text[at - 1 - agreed]:
            agreed += 1
        if agreed > length and agreed >= SHORT_MATCH:
            match[0] = place
            return agreed
    return length


cdef int code_text(
    uint8_t* text, int32_t size, const Unread* coded, Buffer out, Scratch* scratch
) except -1 nogil:
    """Decode `coded` into `text`, or if that is NULL, encode `text` to `out`."""
    cdef Mixing mixing
    cdef Mixing* m = &mixing
    start_mixing(m, HASHED_INPUTS + 1, size, MEMORY, coded, scratch)
    cdef int place_bits = min(max(bit_length(size), 8), 20)
    cdef int32_t* short_places = <int32_t*>take_zeros(scratch, 4 << place_bits)
    cdef int32_t* long_places = <int32_t*>take_zeros(scratch, 4 << place_bits)
    # By how sure the match is, and the bit that it expects. Each line has room for any node's offset.
    cdef uint32_t* match_counters = <uint32_t*>take_zeros(scratch, 4 * (16 + 2 * 16))
    cdef uint64_t recent = 0, older = 0
    cdef uint32_t word = 0, key
    cdef int32_t at, match = 0, length = 0, misses = 0
    cdef int byte, expected, sureness, shift, bit, seen, node = 1
    for at in range(size):
        make_room(m, out)
        m.contexts[0] = 0
        m.contexts[1] = mix_hash(1 << 28, recent & 0xFF)
        m.contexts[2] = mix_hash(2 << 28, recent & 0xFFFF)
        m.contexts[3] = mix_hash(3 << 28, recent & 0xFFFFFF)
        m.contexts[4] = mix_hash(mix_hash(4 << 28, <uint32_t>recent), (recent >> 32) & 0xFF)
        m.contexts[5] = mix_hash(5 << 28, word)
        expected = 256 | text[match] if match else 0
        sureness = 1 + min(bit_length(length), 6) + (7 if misses else 0)
        byte = 0 if m.decoding else text[at]
        seen = 1
        for shift in range(7, -1, -1):
            if shift & 3 == 3:
                select_lines(m, HASHED_INPUTS, seen)
                node = 1
            if expected >> (shift + 1) != seen:
                sureness = 0
            key = 2 * sureness + ((expected >> shift) & 1 if sureness else 0)
            m.lines[HASHED_INPUTS] = match_counters + 16 + key - node
            bit = code_bit(m, (sureness + 1) >> 1, node, (byte >> shift) & 1)
            node = 2 * node + bit
            seen = 2 * seen + bit
        byte = seen & 255
        if m.decoding:
            text[at] = byte

        older = older << 8 | recent >> 56
        recent = recent << 8 | byte
        word = mix_hash(word, byte) if 97 <= (byte | 32) <= 122 or 48 <= byte <= 57 else byte
        if match:
            # A match survives a few wrong bytes, since similar entries differ in a digit or a residue.
            if text[match] == byte:
                length = min(length + 1, MAX_MATCH)
                misses = 0 if length >= 16 else misses
            else:
                length = 0
                misses += 1
            match = match + 1 if misses <= 8 else 0
        seen = match
        key = mix_hash(mix_hash(0, <uint32_t>recent), recent >> 32)
        key = mix_hash(mix_hash(key, <uint32_t>older), older >> 32)
        key = (key * GOLDEN) >> (32 - place_bits)
        length = longer_match(text, at + 1, long_places + key, &match, length)
        key = mix_hash(mix_hash(0, <uint32_t>recent), (recent >> 32) & 0xFF)
        key = (key * GOLDEN) >> (32 - place_bits)
        length = longer_match(text, at + 1, short_places + key, &match, length)
        if match != seen:
            misses = 0
    return 0 if m.decoding else finish_mixing(m, out)


cdef int code_in_scratch(uint8_t* text, int32_t size, const Unread* coded, Buffer out) except -1:
    cdef Scratch scratch = Scratch(NULL, NULL)
    try:
        with nogil:
            code_text(text, size, coded, out, &scratch)
    finally:
        release_all(&scratch)
    return 0


def encode_text(const uint8_t[::1] text):
    cdef Buffer coded = Buffer()
    code_in_scratch(<uint8_t*>&text[0], text.shape[0], NULL, coded)
    return bytes(coded)


def decode_text(bytes coded not None, int32_t size):
    cdef Buffer text = new_bytes(size)
    cdef Reader reader = Reader(coded)
    code_in_scratch(<uint8_t*>text.data, size, &reader.unread, None)
    return bytes(text)
