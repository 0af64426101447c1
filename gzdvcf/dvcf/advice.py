"""What the summary and the report say of a lift, and what they suggest that the user do next."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping

from gzdvcf.dvcf.constants import LOCAL_TAGS, NEEDED_KEYS, RESERVED_TAGS
from gzdvcf.dvcf.fields.rules import DROP, beside, is_aside, name_of
from gzdvcf.dvcf.fields.tag_report import TagEvent, TagReport
from gzdvcf.dvcf.lift_settings import LiftSettings
from gzdvcf.dvcf.lift_statistics import LiftStatistics
from gzdvcf.dvcf.statuses import Reason
from gzdvcf.phrasing import MOST_TAGS_NAMED, first_few, spell_count


def unchecked_warning(tags: Mapping[str, TagReport]) -> str:
    """A sentence on the tags of which nothing is known, and that stayed on changed records; or nothing."""
    unchecked = {key: tag for key, tag in tags.items() if tag.authority == "unchecked"}
    keys = _keys_where(unchecked, lambda name, event: name != "move" and event.action == "kept")
    if not keys:
        return ""
    return (
        "these tags are unchecked, and kept their text on records whose alleles or strand changed: "
        f"{first_few(keys, MOST_TAGS_NAMED)}. To set them aside there, compress with --unknown-tags drop. "
        f"If one stays true, say so with --dvcf-rendalg {keys[0]}:NONE, or give it a RendAlg that converts it"
    )


def advice(
    counts: LiftStatistics, tags: Mapping[str, TagReport], settings: LiftSettings, has_archive: bool = True
) -> Iterator[str]:
    """A sentence for each thing that went less well than it could, with its cure."""
    if counts.rescuable:
        yield f"{counts.rescuable:,} of the rejections are of a kind that --rescue may lift."
    fields = [status for status, _ in counts.statuses.most_common() if _can_be_dropped(status)]
    if fields and not settings.checks_tags:
        yield (
            f"Records were rejected for the value of {first_few(fields, MOST_TAGS_NAMED)}. To lift them "
            f"without that tag, use a rule such as --dvcf-drop {fields[0]}:REFALT."
        )
    if (split := counts.statuses[Reason.SplitSite]) and settings.given is None and not settings.joins:
        option = "--join" if has_archive else "a lift without --no-join"
        yield f"{split:,} of the rejections share a site with other rows, which {option} lifts as one record."
    if unsure := counts.statuses[Reason.NeedsPrimReference]:
        yield (
            f"With --reference, up to {unsure:,} more may lift: new alleles, indels near gaps of the "
            "chain, and reference blocks. It would also check each REF, and allow --fill."
        )
    if counts.absent_contigs:
        yield (
            f"The chain leads some records to {first_few(sorted(counts.absent_contigs))}, which the Luft "
            "reference lacks, or has at another length. Use a FASTA that has it, or give its name there with "
            "--contig-aliases."
        )
    for system, masked in (("Primary", counts.masked_in_primary), ("Luft", counts.masked_in_luft)):
        if masked:
            yield (
                f"{masked:,} of the rejections lie where the {system} reference is masked with N, so its "
                "allele there is not known. An unmasked FASTA may lift them."
            )
    if aside := _keys_where(tags, lambda _, event: event.action == "set aside"):
        yield (
            "Where they would be false in Luft, these tags are set aside as DROP_ tags: "
            f"{first_few(aside, MOST_TAGS_NAMED)}.{' `gzdvcf info --tags` says where and why.' * has_archive}"
        )
    if unconverted := _unconverted(tags):
        yield (
            "These tags are set aside where their values could not be converted: "
            f"{first_few(unconverted, MOST_TAGS_NAMED)}."
        )
    if contigs := counts.mixed_phase_sets:
        yield (
            f"Phase sets from several Primary contigs meet on {spell_count(len(contigs), 'Luft contig')} "
            f"({first_few(contigs)}), where two of them may have the same ID, and then look like one."
        )
    if counts.blanked:
        yield (
            f"{counts.blanked:,} header-held records have other sample columns than the file, and no "
            "manifest says whose they are. `cat` shows them as missing; `decompress` keeps them."
        )


def _unconverted(tags: Mapping[str, TagReport]) -> list[str]:
    """The tags whose values did not convert. One that came so from Luft is counted under its DROP_ name."""
    counts: Counter[str] = Counter()
    for key, tag in tags.items():
        counts[beside(key, name_of(key).removeprefix(DROP))] += tag.unconverted
    return [f"{key} ({spell_count(count, 'record')})" for key, count in counts.items() if count]


def _keys_where(tags: Mapping[str, TagReport], test: Callable[[str, TagEvent], bool]) -> list[str]:
    """The tags with an event that happened to some record, and that passes the test."""
    return [
        key for key, tag in tags.items() if any(e.records and test(name, e) for name, e in tag.events.items())
    ]


def _can_be_dropped(status: str) -> bool:
    is_needed = status in NEEDED_KEYS or name_of(status) in (*LOCAL_TAGS, *RESERVED_TAGS)
    return status.startswith(("INFO/", "FORMAT/")) and not (is_needed or is_aside(status))
