"""What the API's calls return, but for `compress`. A later release may add fields to any of these."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class LiftSummary:
    """What `lift` did. Rows that were joined count as one record, and each piece of a cut block as one.

    Attributes:
        output: The lifted VCF's path, or `-`.
        lifted: The input's records that it has.
        rejected: Those that it lacks.
        filled: The records that `fill` added to it.
        joined: The rows of the input that were joined with others.
        malformed_lines: The lines that are neither blank nor records. They are left out.
        statuses: All the records by status or reason.
        advice: Sentences on how the lift could go better.
    """

    output: str
    lifted: int
    rejected: int
    filled: int
    joined: int
    malformed_lines: int
    statuses: Mapping[str, int]
    advice: Sequence[str]

    @property
    def percent(self) -> float:
        """How many of the input's records were lifted, in percent. It is 100 if there are none."""
        return 100 * self.lifted / (self.lifted + self.rejected) if self.rejected else 100.0


@dataclass(frozen=True, kw_only=True)
class Statistics:
    """What an archive's header and index say of it.

    Attributes:
        format_version: The version of the format that it is written in, such as "1.0".
        level: The level that it was compressed at.
        archive_bytes: The size of the archive.
        text_bytes: The size of the text that was compressed.
        md5: The MD5 of that text in hex, if it was stored.
        blocks: How many blocks it has.
        records: All the records, whichever coordinate systems they are in.
        primary_only: Those with no place in Luft coordinates.
        luft_only: Those with no place in Primary coordinates.
        malformed_lines: The lines that are neither blank nor records.
        contigs: The records by contig, in Primary coordinates.
        luft_contigs: The same in Luft coordinates.
        references: The header's `reference`, `luft_reference` and `chain`, where it has them.
        statuses: The records by status or reason.
        fields: The stored bytes by field, such as `POS` or `FORMAT/GT`.
        file_md5: The MD5 of the input file in hex, if it was stored.
        exact: Whether that file can be given back.
    """

    format_version: str
    level: str
    archive_bytes: int
    text_bytes: int
    md5: str | None
    blocks: int
    records: int
    primary_only: int
    luft_only: int
    malformed_lines: int
    contigs: Mapping[str, int]
    luft_contigs: Mapping[str, int]
    references: Mapping[str, str]
    statuses: Mapping[str, int]
    fields: Mapping[str, int]
    file_md5: str | None = None
    exact: bool = False


@dataclass(frozen=True, kw_only=True)
class Site:
    """The first five columns of a record."""

    chrom: str
    pos: int
    id: str
    ref: str
    alt: str


@dataclass(frozen=True, kw_only=True)
class Reject:
    """A record that is in one coordinate system only: that system, the reason, and its site there."""

    system: Literal["primary", "luft"]
    reason: str
    site: Site


@dataclass(frozen=True, kw_only=True)
class Overlap:
    """A Luft position, and the Primary records from different positions that land on it."""

    chrom: str
    pos: int
    sites: Sequence[Site]


@dataclass(frozen=True, kw_only=True)
class LostLines:
    """Lines of the compressed text that `salvage` could not save.

    Attributes:
        first_line: The first of them, counted from 1.
        last_line: The last, or None for all the lines to the end, however many there were.
        after: The `CHROM:POS` of the last saved record before them.
        before: That of the first saved record after them.
    """

    first_line: int
    last_line: int | None
    after: str | None
    before: str | None


@dataclass(frozen=True, kw_only=True)
class Salvage:
    """What `salvage` did: how many records it saved, and which lines were lost."""

    records: int
    lost: Sequence[LostLines]
