"""What `compress` and `concat` return. It stands apart from the other results, which are slow to define."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from gzdvcf.container import schema
from gzdvcf.dvcf.statuses import named_counts


@dataclass(frozen=True, kw_only=True)
class Summary:
    """What `compress` or `concat` did.

    Attributes:
        output: The archive's path, or `-`.
        text_bytes: The size of the input's text.
        archive_bytes: The size of the archive.
        records: All the records, whichever coordinate systems they are in.
        malformed_lines: The lines that are neither blank nor records. They are stored too.
        statuses: The records by status or reason. Empty for a plain archive.
        restored: The records that `restore_from` brought back.
        advice: Sentences on how the lift could go better.
        paired: The records that got their DVCF tags back from `restore_from`.
        filled: The records that `fill` added, which are among `records`.
        joined: The rows of the input that were joined with others.
    """

    output: str
    text_bytes: int
    archive_bytes: int
    records: int
    malformed_lines: int
    statuses: Mapping[str, int]
    restored: int
    advice: Sequence[str]
    paired: int = 0
    filled: int = 0
    joined: int = 0

    @property
    def ratio(self) -> float:
        """The size of the text over that of the archive."""
        return self.text_bytes / self.archive_bytes


def summary_of(output: str, index: schema.Index, archive_bytes: int) -> Summary:
    """All that a new archive's index shows."""
    return Summary(
        output=output,
        text_bytes=index.text_bytes,
        archive_bytes=archive_bytes,
        records=index.records_in(*schema.RECORD_KINDS),
        malformed_lines=index.malformed_lines,
        statuses=named_counts(index.dual_records, index.reasons),
        restored=0,
        advice=(),
    )
