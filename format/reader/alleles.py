"""A record's alleles as the other rendition has them."""

from format.reader.marks import RESCUED, SWITCHES, Mark

COMPLEMENTS = bytes.maketrans(b"ACGTacgt", b"TGCAtgca")


def has_bases(allele: bytes) -> bool:
    return allele.isalpha()


def is_breakend(allele: bytes) -> bool:
    return len(allele) > 1 and (b"[" in allele or b"]" in allele or b"." in (allele[:1], allele[-1:]))


def as_carried(other: bytes, own: bytes) -> bytes:
    return other + b"|" + own if is_breakend(own) else other


def matches(one: bytes, other: bytes) -> bool:
    return has_bases(one) and one.upper() == other.upper()


def in_case_of(model: bytes, bases: bytes) -> bytes:
    return bases.lower() if model[:1].islower() else bases.upper()


class Alleles:
    def __init__(self, own: list[bytes], mark: Mark, other_ref: bytes, carried: list[bytes]) -> None:
        self.own, self.xstrand, self.anchor = own, mark.xstrand, other_ref[:1]
        turned = [self.turn(allele, self.anchor) for allele in own]
        if carried:
            pairs = zip(carried, own, strict=True)
            carried = [other.removesuffix(b"|" + allele) for other, allele in pairs]
        self.spelled = carried or turned
        first_bases = {allele[:1].upper() for allele in own if has_bases(allele)}
        self.is_turned = not carried or (
            all(spelled in (b".", bases) for spelled, bases in zip(carried, turned, strict=True))
            and (self.xstrand != b"1" or len(first_bases) <= 1)
            and not any(map(is_breakend, own))
        )
        new_ref = self.find_spelled(other_ref) if other_ref else int(mark.status in SWITCHES)

        # For each of the other rendition's alleles, its own number, or None if it is new.
        self.sources: list[int | None] = list(range(len(own)))
        if self.spelled[0] == b".":
            del self.sources[0]
        elif new_ref is not None:
            self.sources[0], self.sources[new_ref] = new_ref, 0
        elif mark.flags & RESCUED:
            self.sources.insert(0, None)
        self.other = [other_ref if source is None else self.spelled[source] for source in self.sources]
        self.move = self.sources != list(range(len(own)))
        if new_ref is None and not self.move:
            self.other[0] = other_ref

    def find_spelled(self, bases: bytes) -> int | None:
        return next((number for number, allele in enumerate(self.spelled) if matches(allele, bases)), None)

    def turn(self, bases: bytes, anchor: bytes) -> bytes:
        if self.xstrand == b"-" or not has_bases(bases):
            return bases
        if self.xstrand == b"0":
            return bases[::-1].translate(COMPLEMENTS)
        return in_case_of(bases, anchor) + bases[:0:-1].translate(COMPLEMENTS)

    def turn_value(self, value: bytes) -> bytes:
        first, own_first = value[:1].upper(), self.own[0][:1].upper()
        if first != own_first and (self.is_turned or b"N" in (first, own_first)):
            return self.turn(value, own_first if matches(first, self.anchor) else first)
        return self.turn(value, self.anchor)

    def follow(self, value: bytes) -> bytes:
        """The ALLELE algorithm, on one value's bases."""
        if not value or value.upper().translate(None, b"ACGTN"):
            return value
        for own, spelled in zip(self.own, self.spelled, strict=True):
            if matches(own, value) and spelled != b".":
                if own == value:
                    return spelled
                if not self.is_turned:
                    return in_case_of(value, spelled)
                break
        result = self.turn_value(value)
        for _ in range(0 if self.is_turned else len(self.own)):
            if (number := self.find_spelled(result)) is not None:
                result = in_case_of(value, self.turn_value(self.own[number]))
        return result
