"""What marking the records showed: counts for the summary, and facts that the renditions' headers need."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple, Self

from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.codecs.varint import check
from gzdvcf.container.msgpack_records import pack_record, unpack_record
from gzdvcf.dvcf.fields.rules import Rules, rules_from_text, rules_to_text


class _Stored(NamedTuple):
    """The record that SPEC.md describes."""

    rules: bytes
    contig_names: bytes
    contig_lengths: list[int]
    fingerprint: int


class LiftStatistics:
    """Those of one block, or their sum for an archive."""

    def __init__(self) -> None:
        # The renditions' headers need these three, so the archive keeps them.
        self.rules: Rules = {}
        """Of the undeclared tags that need a header line."""
        self.contig_lengths: dict[str, int] = {}
        """Of Primary contigs that the header does not declare."""
        self.fingerprint = 0
        """A sum over a source's records of where each was lifted to."""

        self.statuses: Counter[str] = Counter()
        self.rescuable = 0
        """Rejections of a kind that --rescue may lift."""
        self.split_rows = 0
        """Bi-allelic rows that share their position with a neighbour, and whose REF changed."""
        self.unrendered: Counter[str] = Counter()
        """Tags that describe an allele, by the number of switched records on which they stayed unchanged."""
        self.blanked = 0
        """Header-held records whose sample columns could not be told apart."""

    def add(self, other: "LiftStatistics") -> None:
        self.rules |= other.rules
        self.contig_lengths |= other.contig_lengths
        self.fingerprint = (self.fingerprint + other.fingerprint) % 2**32
        self.statuses += other.statuses
        self.rescuable += other.rescuable
        self.split_rows += other.split_rows
        self.unrendered += other.unrendered
        self.blanked += other.blanked

    def pack(self) -> bytes:
        rules = to_bytes(rules_to_text(dict(sorted(self.rules.items()))))
        contigs = pack_contigs(dict(sorted(self.contig_lengths.items())))
        return pack_record(_Stored(rules, *contigs, self.fingerprint))

    @classmethod
    def unpack(cls, packed: bytes) -> Self:
        statistics = cls()
        rules, names, lengths, statistics.fingerprint = unpack_record(_Stored, packed)
        statistics.rules = rules_from_text(to_text(rules))
        statistics.contig_lengths = unpack_contigs(names, lengths)
        return statistics


def pack_contigs(lengths: Mapping[str, int]) -> tuple[bytes, list[int]]:
    """Contigs as the archive's records hold them: their names between tabs, and their lengths."""
    return to_bytes("\t".join(lengths)), list(lengths.values())


def unpack_contigs(joined_names: bytes, lengths: list[int]) -> dict[str, int]:
    names = to_text(joined_names).split("\t") if joined_names else []
    check(len(names) == len(lengths), "contigs and their lengths differ in number")
    return dict(zip(names, lengths, strict=True))
