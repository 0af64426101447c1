"""What stands in the square brackets after a tag: which of its values, and of which samples."""

import re
from array import array
from bisect import bisect_left
from typing import NamedTuple

from gzdvcf.limits import MAX_SAMPLES

_PART = re.compile(r"([0-9]{1,7})(-([0-9]{1,7})?)?")


class Subscript(NamedTuple):
    """Some places in a list, from 0: those `listed`, in rising order, and then all from `rest` on."""

    listed: "array[int]"
    rest: int = -1

    @classmethod
    def parse(cls, text: str) -> "Subscript | None":
        """Read a form such as `*`, `1`, `0,2-4` or `1-`. None if it is none of them."""
        if text.strip() in ("", "*"):
            return EVERY
        listed: set[int] = set()
        rest = -1
        for part in text.split(","):
            found = _PART.fullmatch(part.strip())
            if not found or rest >= 0:
                return None
            first, last = int(found[1]), int(found[3] or found[1])
            if first > last or len(listed) + last - first >= MAX_SAMPLES:
                return None
            if found[2] == "-":
                rest = first
            else:
                listed.update(range(first, last + 1))
        return cls(array("i", sorted(place for place in listed if not 0 <= rest <= place)), rest)

    @property
    def last(self) -> int:
        """The greatest place that it names."""
        return max(self.rest, *self.listed[-1:], 0)

    @property
    def single(self) -> int:
        """The one place that it names, or -1 if it names several."""
        return self.listed[0] if len(self.listed) == 1 and self.rest < 0 else -1

    def has(self, place: int) -> bool:
        at = bisect_left(self.listed, place)
        return 0 <= self.rest <= place or self.listed[at : at + 1].count(place) > 0


EVERY = Subscript(array("i"), 0)
FIRST = Subscript(array("i", [0]))
