"""What reading the records showed, block by block and in total."""

from collections import Counter

import msgpack

from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.dvcf.constants import LOCAL_TAGS, RESERVED_TAGS
from gzdvcf.dvcf.fields.rules import Rules, name_of, rules_from_text, rules_to_text
from gzdvcf.dvcf.stored import contig_fields, stored_contigs, stored_fields

_TAGS_SHOWN = 8
_NEEDED_TAGS = ("END", "GT", *LOCAL_TAGS, *RESERVED_TAGS)


class LiftStatistics:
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

    def advice(self) -> list[str]:
        sentences = []
        if self.rescuable:
            sentences.append(f"{self.rescuable:,} of the rejections are of a kind that --rescue may lift.")
        fields = [status for status, _ in self.statuses.most_common() if _can_be_dropped(status)]
        if fields:
            sentences.append(
                f"Records were rejected for the value of {', '.join(fields[:_TAGS_SHOWN])}. To lift them "
                f"without that tag, use a rule such as --dvcf-drop {fields[0]}:REFALT."
            )
        if self.split_rows:
            sentences.append(
                f"REF changed in {self.split_rows:,} of the rows that were split from multi-allelic sites, "
                "where 0 only means 'not this ALT'. Join them before the lift (bcftools norm -m+any)."
            )
        if self.unrendered:
            keys = sorted(self.unrendered)
            more = f" and {len(keys) - _TAGS_SHOWN:,} more" if len(keys) > _TAGS_SHOWN else ""
            sentences.append(
                "These tags describe an allele but have no algorithm, so they stayed unchanged on switched "
                f"records: {', '.join(keys[:_TAGS_SHOWN])}{more}. Give each a RendAlg attribute on its "
                f"header line, or drop it there with --dvcf-drop {keys[0]}:REFALT."
            )
        if self.blanked:
            sentences.append(
                f"{self.blanked:,} header-held records have other sample columns than the file, and no "
                "manifest says whose they are. `cat` shows them as missing; `decompress` keeps them."
            )
        return sentences

    def pack(self) -> bytes:
        fields = [
            to_bytes(rules_to_text(dict(sorted(self.rules.items())))),
            *contig_fields(dict(sorted(self.contig_lengths.items()))),
            self.fingerprint,
        ]
        return bytes(msgpack.packb(fields))

    @classmethod
    def unpack(cls, packed: bytes) -> "LiftStatistics":
        statistics = cls()
        rules, names, lengths, statistics.fingerprint = stored_fields(packed, bytes, bytes, list, int)
        statistics.rules = rules_from_text(to_text(rules))
        statistics.contig_lengths = stored_contigs(names, lengths)
        return statistics


def _can_be_dropped(status: str) -> bool:
    return status.startswith(("INFO/", "FORMAT/")) and name_of(status) not in _NEEDED_TAGS
