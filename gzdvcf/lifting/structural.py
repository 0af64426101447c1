"""Rescues structural variants: symbolic alleles over gaps and on the reverse strand, and breakends.

Whatever differs in Luft is worked out here, and the record carries it.
"""

import re
from collections.abc import Callable, Collection
from typing import NamedTuple

from gzdvcf.dvcf.statuses import Reason
from gzdvcf.lifting.image import Image
from gzdvcf.lifting.route import Route
from gzdvcf.lifting.variant_ends import turned_ends

JUNCTION_SYMBOLS = (b"<BND", b"<TRA", b"<CTX")
"""These join two places, where any other symbol stands for the bases after POS."""
SECOND_PLACE_TAGS = (b"POS2", b"END2")

_MOST_GROWTH_BASES = 50
_MOST_GROWTH_SHARE = 0.05
# The meaning of others, such as a number of repeats, depends on the length in the reference.
_MAY_CHANGE_LENGTH = re.compile(rb"<(DEL|DUP|INV|INS|CPX|CNV(?!:TR)|CN\d+)[:>]")
_BASES = rb"([ACGTNacgtn]+)"
_MATE = rb"([\[\]])([^\[\];=]+):(\d{1,18})[\[\]]"
_BASES_FIRST = re.compile(rb"%b(?:%b|\.)" % (_BASES, _MATE))
_BASES_LAST = re.compile(rb"(?:%b|\.)%b" % (_MATE, _BASES))
_BREAKS_A_BREAKEND = re.compile(rb"[\[\],;= ]")
_NUMBER = re.compile(rb"\d{1,18}")
_COMPLEMENTS = bytes.maketrans(b"ACGTacgt", b"TGCAtgca")


class Variant(NamedTuple):
    """A record whose REF is one base, and whose ALTs are not bases."""

    contig: bytes
    pos: int
    alleles: list[bytes]
    info: dict[bytes, bytes]
    """The tags that have a value."""
    position_tags: Collection[bytes]
    """Those with the RendAlg POS."""
    ends_tags: Collection[bytes]
    """Those with the RendAlg ENDS."""


class Rescued(NamedTuple):
    """A variant as Luft has it."""

    place: Image
    alleles: list[bytes]
    values: dict[bytes, bytes]
    """Of the INFO tags that the record must carry."""

    def carried(self, own: list[bytes]) -> bytes:
        """The alleles as the Primary record carries them, where a breakend has its own spelling after it."""
        pairs = zip(self.alleles, own, strict=True)
        return b",".join(other + b"|" + allele if _is_breakend(allele) else other for other, allele in pairs)


class _KeptBackError(Exception):
    """Its argument is the reason."""


def rescue_structural(variant: Variant, find_route: Callable[[bytes], Route | str]) -> Rescued | str:
    """The variant in Luft, or the reason why it has no place there."""
    rescue = _Rescue(variant, find_route)
    is_junction = any(alt.startswith(JUNCTION_SYMBOLS) or _is_breakend(alt) for alt in variant.alleles[1:])
    try:
        return rescue.junction() if is_junction else rescue.span()
    except _KeptBackError as error:
        return str(error)


def _is_breakend(allele: bytes) -> bool:
    return len(allele) > 1 and not allele.startswith(b"<")


class _Rescue:
    """The work on one variant."""

    def __init__(self, variant: Variant, find_route: Callable[[bytes], Route | str]) -> None:
        self._variant, self._info, self._find_route = variant, variant.info, find_route
        self._values: dict[bytes, bytes] = {}
        self._mate: tuple[bytes, int] | None = None

    def span(self) -> Rescued:
        """Lift a variant of the bases after POS, as far as its end."""
        variant = self._variant
        lengths = self._lengths()
        end = self._number(b"END") if b"END" in self._info else variant.pos + max(lengths, default=0)
        first = self._image(variant.contig, variant.pos, Reason.RefNotMappedInChain)
        last = self._image(variant.contig, end, Reason.INFO_END)
        length, luft_length = end - variant.pos, abs(last.pos - first.pos)
        if length < 0 or last.chain != first.chain:
            raise _KeptBackError(Reason.INFO_END)
        if growth := luft_length - length:
            is_small = abs(growth) <= max(_MOST_GROWTH_BASES, _MOST_GROWTH_SHARE * length)
            can_follow = len(lengths) <= 1 and all(map(_MAY_CHANGE_LENGTH.match, variant.alleles[1:]))
            if not (is_small and can_follow and min(lengths, default=length) + growth > 0):
                raise _KeptBackError(Reason.INFO_END)
        place = last._replace(pos=last.pos - 1) if first.is_reversed else first
        if place.pos == 0:
            raise _KeptBackError(Reason.NewAnchorNotInChrom)
        self._follow_positions({end: place.pos + luft_length, variant.pos: place.pos})
        if lengths and (growth or b"END" not in self._info):
            self._values[b"SVLEN"] = self._grown_lengths(growth)
        if self._info.get(b"CHR2", variant.contig) != variant.contig:
            self._lift_second_place(self._info[b"CHR2"], SECOND_PLACE_TAGS)
        self._turn_ends((first.is_reversed, first.is_reversed), first.is_reversed)
        return Rescued(place, [self._ref(place), *variant.alleles[1:]], self._values)

    def junction(self) -> Rescued:
        """Lift a breakend or a translocation. Each test is one that its mate makes too."""
        variant = self._variant
        place = self._end_of_junction(variant.contig, variant.pos)
        ref = self._ref(place)
        alts = [self._breakend(alt, place, ref) if _is_breakend(alt) else alt for alt in variant.alleles[1:]]
        contig = self._info.get(b"CHR2", self._mate[0] if self._mate else variant.contig)
        names = [name for name in SECOND_PLACE_TAGS if name in self._info]
        self._follow_positions({variant.pos: place.pos})
        if b"END" in self._info and not self._follow_own_end(place, bool(names)):
            names = [b"END"]
        if names:
            pos, second = self._number(names[0]), self._lift_second_place(contig, names)
        elif contig == (self._mate or variant)[0]:
            pos = (self._mate or variant)[1]
            second = self._end_of_junction(contig, pos)
            self._values[b"CHR2"] = second.contig
        else:
            raise _KeptBackError(Reason.ComplexRearrangements)
        if contig == variant.contig and self._lengths() == {abs(pos - variant.pos)}:
            if second.chain != place.chain:
                raise _KeptBackError("INFO/SVLEN")
            self._values[b"SVLEN"] = self._grown_lengths(abs(second.pos - place.pos) - abs(pos - variant.pos))
        self._turn_ends((place.is_reversed, second.is_reversed), False)
        return Rescued(place, [ref, *alts], self._values)

    def _follow_own_end(self, place: Image, has_second_place: bool) -> bool:
        """Lift a junction's END if it belongs to POS. Some callers give the second place in it instead."""
        end = self._number(b"END")
        if (offset := end - self._variant.pos) in (0, 1):
            self._values[b"END"] = b"%d" % (place.pos + offset)
        elif has_second_place:
            image = self._image(self._variant.contig, end, Reason.INFO_END)
            if image.chain != place.chain or place.is_reversed:
                raise _KeptBackError(Reason.INFO_END)
            self._values[b"END"] = b"%d" % image.pos
        return offset in (0, 1) or has_second_place

    def _breakend(self, allele: bytes, place: Image, ref: bytes) -> bytes:
        """A breakend in Luft. Its own strand turns its bases and their side, and its mate's its brackets."""
        if found := _BASES_FIRST.fullmatch(allele):
            bases, bracket, contig, pos = found.groups()
            bases_first = True
        elif found := _BASES_LAST.fullmatch(allele):
            bracket, contig, pos, bases = found.groups()
            bases_first = False
        else:
            raise _KeptBackError(Reason.ComplexRearrangements)
        has_ref = (bases[:1] if bases_first else bases[-1:]).upper() == self._variant.alleles[0].upper()
        if place.is_reversed:
            bases, bases_first = bases.translate(_COMPLEMENTS)[::-1], not bases_first
        if has_ref:
            bases = ref + bases[1:] if bases_first else bases[:-1] + ref
        if bracket is None:
            mate = b"."
        elif contig.startswith(b"<"):
            # A contig of the caller's own assembly.
            mate = b"%b%b:%b%b" % (bracket, contig, pos, bracket)
        else:
            self._mate = contig, int(pos)
            image = self._end_of_junction(*self._mate)
            bracket = b"[" if (bracket == b"[") != image.is_reversed else b"]"
            mate = b"%b%b:%d%b" % (bracket, image.contig, image.pos, bracket)
        return bases + mate if bases_first else mate + bases

    def _lift_second_place(self, contig: bytes, names: Collection[bytes]) -> Image:
        """Lift CHR2, and the tags that give a position or a stretch on it."""
        names = [name for name in names if name in self._info]
        images = [self._end_of_junction(contig, self._number(name)) for name in names]
        if not images or images[0].chain != images[-1].chain:
            raise _KeptBackError(Reason.ComplexRearrangements)
        for name, image in zip(names, images[::-1] if images[0].is_reversed else images, strict=True):
            self._values[name] = b"%d" % image.pos
        self._values[b"CHR2"] = images[0].contig
        return images[0]

    def _follow_positions(self, positions: dict[int, int]) -> None:
        """Give END, and each tag that repeats one of these positions, its Luft value."""
        for name in (b"END", *self._variant.position_tags):
            if _NUMBER.fullmatch(value := self._info.get(name, b"")) and int(value) in positions:
                self._values[name] = b"%d" % positions[int(value)]

    def _turn_ends(self, reversals: tuple[bool, bool], exchanges: bool) -> None:
        values = {name: self._info[name] for name in self._variant.ends_tags if name in self._info}
        for name, value in turned_ends(values, reversals, exchanges).items():
            if value is not None:
                self._values[name] = value
            elif not reversals[0]:
                # Only a reversal of the record itself would set the tag aside.
                raise _KeptBackError(f"INFO/{name.decode('ascii', 'replace')}")

    def _svlens(self) -> list[tuple[bytes, bool]]:
        """Each value of SVLEN, and whether it counts bases of the reference."""
        alts = self._variant.alleles[1:]
        return [
            (value, bool(_NUMBER.fullmatch(value.removeprefix(b"-"))) and not alt.startswith(b"<INS"))
            for place, value in enumerate(self._info.get(b"SVLEN", b"").split(b","))
            for alt in [alts[min(place, len(alts) - 1)]]
        ]

    def _lengths(self) -> set[int]:
        return {abs(int(value)) for value, counts in self._svlens() if counts} - {0}

    def _grown_lengths(self, growth: int) -> bytes:
        return b",".join(
            b"%d" % (int(value) + (growth if int(value) > 0 else -growth)) if counts and int(value) else value
            for value, counts in self._svlens()
        )

    def _number(self, name: bytes) -> int:
        if not _NUMBER.fullmatch(self._info[name]):
            raise _KeptBackError(f"INFO/{name.decode()}")
        return int(self._info[name])

    def _ref(self, place: Image) -> bytes:
        """REF only pads a structural variant, so Luft's base takes its place. An N stays."""
        own, route = self._variant.alleles[0], self._find_route(self._variant.contig)
        assert isinstance(route, Route)
        base = own if own in b"Nn" else route.luft_base(place)
        return base.lower() if own.islower() else base

    def _end_of_junction(self, contig: bytes, pos: int) -> Image:
        image = self._image(contig, pos)
        if _BREAKS_A_BREAKEND.search(image.contig + contig):
            raise _KeptBackError(Reason.ComplexRearrangements)
        return image

    def _image(self, contig: bytes, pos: int, reason: str = Reason.ComplexRearrangements) -> Image:
        route = self._find_route(contig)
        if not isinstance(route, Route) or (image := route.image(pos)) is None:
            raise _KeptBackError(reason)
        return image
