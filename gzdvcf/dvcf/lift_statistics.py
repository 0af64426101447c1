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
from gzdvcf.limits import MAX_TYPED_FIELDS

_TAG_LINE = re.compile(r"(INFO|FORMAT)/[^\t]+\t[0-5](\t[0-9]{1,19}){5}")

Authority = Literal["user", "catalogue", "declaration", "unchecked", "rendition", "baseline"]
"""An archive stores the place of each in this list."""


class TagCounts(NamedTuple):
    """The dual records that have a tag: all, those at each event, and those where it did not convert."""

    records: int = 0
    switched: int = 0
    reshaped: int = 0
    reversed: int = 0
    unconverted: int = 0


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
        self.phased_contigs: set[tuple[str, str]] = set()
        """The Luft and the Primary contig of dual records, in blocks that have phase sets."""

        # `conclude` sets these.
        self.counts_tags = False
        self.authorities: dict[str, Authority] = {}
        self.mixed_phase_sets: list[str] = []
        """The Luft contigs that have phase sets from several Primary contigs."""

    def add(self, other: "LiftStatistics") -> None:
        self.rules |= other.rules
        self.contig_lengths |= other.contig_lengths
        self.fingerprint = (self.fingerprint + other.fingerprint) % 2**32
        for key, counts in other.tags.items():
            if key in self.tags or len(self.tags) < MAX_TYPED_FIELDS:
                self.tags[key] = TagCounts(*map(add, counts, self.tags.get(key, TagCounts())))
        self.carries_values |= other.carries_values
        self.statuses += other.statuses
        self.rescuable += other.rescuable
        self.blanked += other.blanked
        self.filled += other.filled
        self.joined += other.joined
        self.reference_rows += other.reference_rows
        self.phased_contigs |= other.phased_contigs

    @property
    def features(self) -> int:
        return features_of(self.rules)

    def conclude(self, authority: Callable[[str], Authority]) -> None:
        """Add what is known only once all the blocks are in."""
        self.counts_tags = True
        self.authorities = {key: authority(key) for key in self.tags}
        sources = Counter(luft for luft, _ in self.phased_contigs)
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
            )
        )

    @classmethod
    def unpack(cls, packed: bytes) -> Self:
        stored, statistics = unpack_record(_Stored, packed), cls()
        statistics.rules = rules_from_text(to_text(stored.rules))
        statistics.contig_lengths = unpack_contigs(stored.contig_names, stored.contig_lengths)
        for name in ("fingerprint", "counts_tags", "carries_values", "rescuable", "blanked"):
            setattr(statistics, name, getattr(stored, name))
        statistics.mixed_phase_sets = [*filter(None, to_text(stored.mixed_phase_sets).split("\t"))]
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
    names = to_text(joined_names).split("\t") if joined_names else []
    check(len(names) == len(lengths), "contigs and their lengths differ in number")
    return dict(zip(names, lengths, strict=True))
