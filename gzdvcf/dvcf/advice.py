"""What the summary of a lift suggests that the user do next."""

from gzdvcf.dvcf.constants import LOCAL_TAGS, RESERVED_TAGS
from gzdvcf.dvcf.fields.rules import name_of
from gzdvcf.dvcf.lift_statistics import LiftStatistics
from gzdvcf.phrasing import first_few

_TAGS_SHOWN = 8
_NEEDED_TAGS = ("END", "GT", *LOCAL_TAGS, *RESERVED_TAGS)


def advice(counts: LiftStatistics) -> list[str]:
    """A sentence for each thing that went less well than it could, with its cure."""
    sentences = []
    if counts.rescuable:
        sentences.append(f"{counts.rescuable:,} of the rejections are of a kind that --rescue may lift.")
    fields = [status for status, _ in counts.statuses.most_common() if _can_be_dropped(status)]
    if fields:
        sentences.append(
            f"Records were rejected for the value of {', '.join(fields[:_TAGS_SHOWN])}. To lift them "
            f"without that tag, use a rule such as --dvcf-drop {fields[0]}:REFALT."
        )
    if counts.split_rows:
        sentences.append(
            f"REF changed in {counts.split_rows:,} of the rows that were split from multi-allelic sites, "
            "where 0 only means 'not this ALT'. Join them before the lift (bcftools norm -m+any)."
        )
    if counts.unrendered:
        keys = sorted(counts.unrendered)
        sentences.append(
            "These tags describe an allele but have no algorithm, so they stayed unchanged on switched "
            f"records: {first_few(keys, _TAGS_SHOWN)}. Give each a RendAlg attribute on its "
            f"header line, or drop it there with --dvcf-drop {keys[0]}:REFALT."
        )
    if counts.blanked:
        sentences.append(
            f"{counts.blanked:,} header-held records have other sample columns than the file, and no "
            "manifest says whose they are. `cat` shows them as missing; `decompress` keeps them."
        )
    return sentences


def _can_be_dropped(status: str) -> bool:
    return status.startswith(("INFO/", "FORMAT/")) and name_of(status) not in _NEEDED_TAGS
