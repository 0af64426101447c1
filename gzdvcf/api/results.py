"""What the API's calls return. A later release may add fields to any of these."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class Summary:
    """What `compress` did."""

    output: str
    text_bytes: int
    archive_bytes: int
    records: int
    malformed_lines: int
    statuses: Mapping[str, int]
    """Records by status or reason. Empty for a plain archive."""
    restored: int
    """The records that `restore_from` brought back."""
    advice: Sequence[str]

    @property
    def ratio(self) -> float:
        return self.text_bytes / self.archive_bytes


@dataclass(frozen=True, kw_only=True)
class Statistics:
    """What an archive's header and index say of it."""

    format_version: str
    level: str
    archive_bytes: int
    text_bytes: int
    md5: str | None
    blocks: int
    records: int
    """All of them, whichever coordinate systems they are in."""
    primary_only: int
    luft_only: int
    malformed_lines: int
    contigs: Mapping[str, int]
    """Records by contig, in Primary coordinates."""
    luft_contigs: Mapping[str, int]
    references: Mapping[str, str]
    """The header's `reference`, `luft_reference` and `chain`, where it has them."""
    statuses: Mapping[str, int]
    fields: Mapping[str, int]
    """Stored bytes by field, such as `POS` or `FORMAT/GT`."""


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
    """A record that is in one coordinate system only."""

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
    """Lines of the compressed text that `salvage` could not save, numbered from 1."""

    first_line: int
    last_line: int | None
    """None means all the lines to the end, however many there were."""
    after: str | None
    """The `CHROM:POS` of the last saved record before them."""
    before: str | None
    """That of the first saved record after them."""


@dataclass(frozen=True, kw_only=True)
class Salvage:
    """What `salvage` did."""

    records: int
    lost: Sequence[LostLines]
