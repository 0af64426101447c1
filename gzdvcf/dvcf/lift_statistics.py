"""What marking the records showed: counts for the summary, and facts that the renditions' headers need."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from operator import add
from typing import Literal, NamedTuple, Self, get_args

from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.codecs.varint import check
from gzdvcf.container.msgpack_records import pack_record, unpack_record
from gzdvcf.dvcf.fields.rules import Rules, features_of, rules_from_text, rules_to_text
from gzdvcf.dvcf.header.extent import Extent
from gzdvcf.dvcf.statuses import DUAL_STATUSES
from gzdvcf.limits import MAX_TYPED_FIELDS

_TAG_LINE = re.compile(r"(INFO|FORMAT)/[^\t]+\t[0-5](\t[0-9]{1,19}){5}")
_STORED_COUNTS = ("rescuable", "blanked", "masked_in_primary", "masked_in_luft")
_SUMMED = (*_STORED_COUNTS, "filled", "joined", "reference_rows", "untagged", "paired")

Authority = Literal["user", "catalogue", "declaration", "unchecked", "rendition", "baseline"]
"""An archive stores the place of each in this list."""


class TagCounts(NamedTuple):
    """The dual records that have a tag: all, those at each event, and those where it did not convert."""

    records: int = 0
    switched: int = 0
    reshaped: int = 0
    reversed: int = 0
    unconverted: int = 0


class Places(NamedTuple):
    """How many positions the DVCF tags of some records name, and the first and the last of them."""

    total: int = 0
    first: int = -1
    last: int = -1

    def then(self, later: "Places") -> "Places":
        if not (self.total and later.total):
            return self if self.total else later
        return Places(self.total + later.total - (later.first == self.last), self.first, later.last)


class _Stored(NamedTuple):
    """The record that SPEC.md describes."""

    rules: bytes
    contig_names: bytes
    contig_lengths: list[int]
    fingerprint: int
    counts_tags: bool = False
    tags: bytes = b""
    carries_values: bool = False
    rescuable: int = 0
    blanked: int = 0
    mixed_phase_sets: bytes = b""
    masked_in_primary: int = 0
    masked_in_luft: int = 0
    absent_contigs: bytes = b""
    extent_dual: int = 0
    extent_routes: bytes = b""


class LiftStatistics:
    """Those of one block, or their sum for an archive."""

    def __init__(self) -> None:
        self.rules: Rules = {}
        """Of the undeclared tags that need a header line."""
        self.contig_lengths: dict[str, int] = {}
        """Of Primary contigs that the header does not declare."""
        self.fingerprint = 0
        """A sum over a source's records of where each was lifted to."""
        self.tags: dict[str, TagCounts] = {}
        """By their keys in Primary."""
        self.carries_values = False
        self.statuses: Counter[str] = Counter()
        """The index keeps these by itself."""
        self.rescuable = 0
        """Rejections of a kind that --rescue may lift."""
        self.blanked = 0
        """Header-held records whose sample columns could not be told apart."""
        self.filled = self.joined = self.reference_rows = 0
        """The records that --fill added, the rows that were joined, and the blocks seen. None is stored."""
        self.masked_in_primary = self.masked_in_luft = 0
        """Rejections at which that reference has N."""
        self.absent_contigs: set[str] = set()
        """The contigs that the Luft reference lacks, and that records would have been lifted to."""
        self.routes: set[tuple[str, str]] = set()
        """The Primary and the Luft contig of dual records."""
        self.phased_routes: set[tuple[str, str]] = set()
        """The same, in blocks that have phase sets."""
        self.untagged = self.paired = 0
        """A rendition's records that have no DVCF tag, and those that got theirs back from an archive."""
        self.places = Places()

        # `conclude` sets these.
        self.counts_tags = False
        self.authorities: dict[str, Authority] = {}
        self.mixed_phase_sets: list[str] = []
        """The Luft contigs that have phase sets from several Primary contigs."""
        self.extent = Extent()

    def add(self, other: "LiftStatistics") -> None:
        self.rules |= other.rules
        self.contig_lengths |= other.contig_lengths
        self.fingerprint = (self.fingerprint + other.fingerprint) % 2**32
        for key, counts in other.tags.items():
            if key in self.tags or len(self.tags) < MAX_TYPED_FIELDS:
                self.tags[key] = TagCounts(*map(add, counts, self.tags.get(key, TagCounts())))
        self.carries_values |= other.carries_values
        self.statuses += other.statuses
        for name in _SUMMED:
            setattr(self, name, getattr(self, name) + getattr(other, name))
        self.absent_contigs |= other.absent_contigs
        self.routes |= other.routes
        self.phased_routes |= other.phased_routes
        self.places = self.places.then(other.places)

    @property
    def dual(self) -> int:
        """How many records have a place in both systems."""
        return sum(self.statuses[status] for status in DUAL_STATUSES)

    @property
    def features(self) -> int:
        return features_of(self.rules)

    def conclude(self, authority: Callable[[str], Authority]) -> None:
        """Add what is known only once all the blocks are in."""
        self.counts_tags = True
        self.authorities = {key: authority(key) for key in self.tags}
        sources = Counter(luft for _, luft in self.phased_routes)
        self.mixed_phase_sets = sorted(luft for luft, count in sources.items() if count > 1)

    def pack(self) -> bytes:
        tags = (
            "\t".join(map(str, [key, get_args(Authority).index(self.authorities[key]), *counts])) + "\n"
            for key, counts in sorted(self.tags.items())
        )
        return pack_record(
            _Stored(
                to_bytes(rules_to_text(dict(sorted(self.rules.items())))),
                *pack_contigs(dict(sorted(self.contig_lengths.items()))),
                self.fingerprint,
                self.counts_tags,
                to_bytes("".join(tags)),
                self.carries_values,
                self.rescuable,
                self.blanked,
                to_bytes("\t".join(self.mixed_phase_sets)),
                self.masked_in_primary,
                self.masked_in_luft,
                to_bytes("\t".join(sorted(self.absent_contigs))),
                self.extent.dual,
                to_bytes("\t".join(name for route in self.extent.routes for name in route)),
            )
        )

    @classmethod
    def unpack(cls, packed: bytes) -> Self:
        stored, statistics = unpack_record(_Stored, packed), cls()
        statistics.rules = rules_from_text(to_text(stored.rules))
        statistics.contig_lengths = unpack_contigs(stored.contig_names, stored.contig_lengths)
        for name in ("fingerprint", "counts_tags", "carries_values", *_STORED_COUNTS):
            setattr(statistics, name, getattr(stored, name))
        statistics.mixed_phase_sets = _names(stored.mixed_phase_sets)
        statistics.absent_contigs, ends = set(_names(stored.absent_contigs)), _names(stored.extent_routes)
        statistics.extent = Extent(stored.extent_dual, tuple(zip(ends[::2], ends[1::2], strict=False)))
        for line in to_text(stored.tags).split("\n")[:-1]:
            check(bool(_TAG_LINE.fullmatch(line)), "the counts of a tag are unreadable")
            key, authority, *counts = line.split("\t")
            statistics.authorities[key] = get_args(Authority)[int(authority)]
            statistics.tags[key] = TagCounts(*map(int, counts))
        return statistics


def pack_contigs(lengths: Mapping[str, int]) -> tuple[bytes, list[int]]:
    """Contigs as the archive's records hold them: their names between tabs, and their lengths."""
    return to_bytes("\t".join(lengths)), list(lengths.values())


def unpack_contigs(joined_names: bytes, lengths: list[int]) -> dict[str, int]:
    names = _names(joined_names)
    check(len(names) == len(lengths), "contigs and their lengths differ in number")
    return dict(zip(names, lengths, strict=True))


def _names(joined: bytes) -> list[str]:
    return to_text(joined).split("\t") if joined else []
