"""Binary decisions, from counters whose predictions are mixed."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass, field

from format.reader.arithmetic import MASK, as_signed, mix, top

MOST_LOGIT = 3071


def squash_curve() -> list[int]:
    """squash(x) for x from -MOST_LOGIT up."""
    upper, e = [], 1 << 32
    for _ in range(MOST_LOGIT + 1):
        upper.append(min((1 << 48) // ((1 << 32) + e), 65535))
        e = e * 4278222805 >> 32
    return [65536 - p for p in reversed(upper[1:])] + upper


SQUASH = squash_curve()
STRETCH = [bisect_left(SQUASH, 16 * i + 8) - MOST_LOGIT for i in range(4096)]


@dataclass
class Counter:
    lean: int = 0
    count: int = 0


@dataclass
class Line:
    check: int = 0
    counters: defaultdict[int, Counter] = field(default_factory=lambda: defaultdict(Counter))


class RangeDecoder:
    def __init__(self, payload: bytes) -> None:
        self.low, self.high = 0, MASK
        self.window = int.from_bytes(payload[:4].ljust(4, b"\0"), "big")
        self.bytes = iter(payload[4:])

    def bit(self, probability: int) -> int:
        middle = self.low + ((self.high - self.low) * probability >> 16)
        bit = int(self.window <= middle)
        if bit:
            self.high = middle
        else:
            self.low = middle + 1
        while self.low >> 24 == self.high >> 24:
            self.low = self.low << 8 & MASK
            self.high = self.high << 8 & MASK | 255
            self.window = self.window << 8 & MASK | next(self.bytes, 0)
        return bit


class Mixer:
    def __init__(self, payload: bytes, inputs: int, values: int, count_limit: int) -> None:
        self.coder = RangeDecoder(payload)
        self.count_limit = count_limit
        self.line_bits = max(min((min(values, 1 << 20) * inputs).bit_length() + 3, 18), 8)
        self.table: defaultdict[int, Line] = defaultdict(Line)
        self.selected: list[Line] = []
        self.uses = [0] * 8
        self.weights = [[[98304 // (inputs + 1)] * 8 for _ in range(inputs)] for _ in range(8)]

    def select(self, contexts: list[int], group: int) -> None:
        self.selected = []
        for context in contexts:
            check = mix(context, group)
            line = self.table[top(check, self.line_bits)]
            if line.check != check:
                line.check = check
                line.counters.clear()
            self.selected.append(line)

    def decide(self, weight_set: int, node: int, *own_counters: Counter) -> int:
        counters = [*(line.counters[node] for line in self.selected), *own_counters]
        inputs = [
            (counter, STRETCH[(counter.lean >> 12) + 2048], weights, min(counter.count.bit_length(), 7))
            for counter, weights in zip(counters, self.weights[weight_set], strict=True)
        ]
        total = sum(weights[chosen] * logit for _, logit, weights, chosen in inputs) >> 16
        probability = SQUASH[max(-MOST_LOGIT, min(total, MOST_LOGIT)) + MOST_LOGIT]
        bit = self.coder.bit(probability)

        self.uses[weight_set] += 1
        rate = 96 + (768 >> ((self.uses[weight_set] >> 6).bit_length() >> 1))
        error = ((bit << 16) - probability) * rate
        target = (1 << 23) - 1 if bit else -(1 << 23)
        for counter, logit, weights, chosen in inputs:
            weights[chosen] = as_signed(weights[chosen] + (logit * error + (1 << 21) >> 22))
            counter.lean += (target - counter.lean) * (131072 // (2 * counter.count + 3)) >> 16
            counter.count = min(counter.count + 1, self.count_limit)
        return bit
