"""Text, predicted from the bytes before it and from an earlier match."""

from collections import defaultdict
from functools import reduce

from format.reader.arithmetic import mix, top
from format.reader.mixer import Counter, Mixer


class TextModel:
    def __init__(self, payload: bytes, size: int) -> None:
        self.mixer = Mixer(payload, inputs=7, values=size, count_limit=15)
        self.match_counters = [Counter() for _ in range(30)]
        self.place_bits = min(max(size.bit_length(), 8), 20)
        self.long_places: defaultdict[int, int] = defaultdict(int)
        self.short_places: defaultdict[int, int] = defaultdict(int)
        self.text = bytearray()
        self.word = self.match = self.length = self.misses = 0

    def back(self, nearest: int, farthest: int) -> int:
        size = len(self.text)
        return int.from_bytes(self.text[max(size - farthest, 0) : max(size - nearest + 1, 0)], "big")

    def decode_byte(self) -> int:
        contexts = [
            0,
            *(mix(order << 28, self.back(1, order)) for order in (1, 2, 3)),
            mix(mix(4 << 28, self.back(1, 4)), self.back(5, 5)),
            mix(5 << 28, self.word),
        ]
        sureness = expected = 0
        if self.match:
            sureness = 1 + min(self.length.bit_length(), 6) + (7 if self.misses else 0)
            expected = self.text[self.match]
        seen = node = 1
        for place in reversed(range(8)):
            if place in (7, 3):
                self.mixer.select(contexts, seen)
                node = 1
            expected_bit = expected >> place & 1
            counter = self.match_counters[2 * sureness + expected_bit if sureness else 0]
            bit = self.mixer.decide(sureness + 1 >> 1, node, counter)
            seen, node = 2 * seen + bit, 2 * node + bit
            if bit != expected_bit:
                sureness = 0
        return seen & 255

    def append(self, byte: int) -> None:
        self.text.append(byte)
        self.word = mix(self.word, byte) if bytes([byte]).isalnum() else byte
        if self.match:
            if self.text[self.match] == byte:
                self.length = min(self.length + 1, 32)
                self.misses = 0 if self.length >= 16 else self.misses
            else:
                self.length, self.misses = 0, self.misses + 1
            self.match = 0 if self.misses > 8 else self.match + 1
        followed = self.match
        self.consult(self.long_places, [self.back(first, first + 3) for first in (1, 5, 9, 13)])
        self.consult(self.short_places, [self.back(1, 4), self.back(5, 5)])
        if self.match != followed:
            self.misses = 0

    def consult(self, places: defaultdict[int, int], latest: list[int]) -> None:
        slot = top(reduce(mix, latest, 0), self.place_bits)
        place, places[slot] = places[slot], len(self.text)
        if self.length < 32 and place != self.match:
            count = 0
            while count < min(32, place) and self.text[place - 1 - count] == self.text[-1 - count]:
                count += 1
            if count >= 5 and count > self.length:
                self.length, self.match = count, place


def decode_mixed_text(payload: bytes, size: int) -> bytes:
    model = TextModel(payload, size)
    for _ in range(size):
        model.append(model.decode_byte())
    return bytes(model.text)
