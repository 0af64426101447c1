"""The command that describes an archive, or lists the records that its lift left behind or piled up.

usage: gzdvcf info ARCHIVE... [options]

examples:
  Show the counts of records, the samples and the sizes:
    gzdvcf info calls.gzdvcf
  List the records that could not be lifted, with the reasons:
    gzdvcf info calls.gzdvcf --rejects
  See which tags are converted, set aside or unchecked:
    gzdvcf info calls.gzdvcf --tags
"""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from functools import partial
from itertools import islice

import gzdvcf
from gzdvcf.cli.exit_status import for_each_input
from gzdvcf.cli.folders.finding import Found, find_archives
from gzdvcf.cli.messages import share_table, show
from gzdvcf.cli.options import add_archives, add_running, running
from gzdvcf.engine.reading.archive_location import display_name
from gzdvcf.phrasing import spell_size

_MOST_SAMPLES = 10
_MOST_CONTIGS = 30


def add_options(parser: ArgumentParser) -> None:
    add_archives(parser)
    add = parser.add_argument
    add("--json", action="store_true", help="print JSON, with every sample and contig")
    add("--tags", action="store_true", help="list what the lift does to each INFO and FORMAT tag, and why")
    add("--rejects", action="store_true", help="list the single-coordinate records, with their reasons")
    add("--overlaps", action="store_true", help="list Luft positions that several Primary positions land on")
    parser.set_defaults(output="-")
    add_running(parser, cluster=False, force=())


def run(options: Namespace) -> int:
    archives = find_archives(options.archives)
    return for_each_input(
        archives, partial(_describe, options, len(archives) > 1 or bool(archives[0].folder))
    )


def _describe(options: Namespace, is_one_of_many: bool, file: Found) -> None:
    """Among many, each archive is named, and has one line of JSON."""
    name = display_name(file.path)
    with gzdvcf.open(file.path, **running(options)) as archive:
        if options.json:
            facts = _as_json(archive, options)
            show([json.dumps({"archive": name, **facts}) if is_one_of_many else json.dumps(facts, indent=2)])
            return
        if is_one_of_many:
            show([f"##archive={name}"])
        if options.tags:
            show(_tag_lines(archive))
        if options.rejects:
            show(_reject_lines(archive))
        if options.overlaps:
            show(_overlap_lines(archive))
        if not (options.tags or options.rejects or options.overlaps):
            show(_description(archive))


def _as_json(archive: gzdvcf.Archive, options: Namespace) -> dict[str, object]:
    """Gather what --json prints. Scripts rely on its keys."""
    facts = {**vars(archive.statistics), "dual": archive.is_dual, "samples": archive.samples}
    facts["tags"] = {key: asdict(tag) for key, tag in archive.tags.items()}
    if options.rejects:
        facts["rejects"] = [asdict(reject) for reject in archive.rejects()]
    if options.overlaps:
        facts["overlaps"] = [asdict(overlap) for overlap in archive.overlaps()]
    return facts


def _tag_lines(archive: gzdvcf.Archive) -> Iterator[str]:
    """Tabulate what happens to each tag at each event, and on how many records."""
    if not archive.is_dual:
        raise gzdvcf.InputError("--tags describes a lift, and this archive has no Luft coordinates")
    yield "#TAG\tAUTHORITY\tMOVE\tRECORDS\tSWITCH\tRECORDS\tRESHAPE\tRECORDS\tSTRAND\tRECORDS\tUNCONVERTED"
    for key, tag in archive.tags.items():
        cells = (
            f"{event}\t{'.' if event.records is None else event.records}" for event in tag.events.values()
        )
        yield "\t".join([key, tag.authority, *cells, str(tag.unconverted)])


def _reject_lines(archive: gzdvcf.Archive) -> Iterator[str]:
    """Tabulate the records that have a place in only one coordinate system."""
    rejects = archive.rejects()
    yield "#CHROM\tPOS\tID\tREF\tALT\tONLY_IN\tREASON"
    for reject in rejects:
        yield f"{_site_cells(reject.site)}\t{reject.system}\t{reject.reason}"


def _overlap_lines(archive: gzdvcf.Archive) -> Iterator[str]:
    """Tabulate the records that come from different Primary positions to one Luft position."""
    overlaps = archive.overlaps()
    yield "#LUFT_CHROM\tLUFT_POS\tCHROM\tPOS\tID\tREF\tALT"
    for overlap in overlaps:
        yield from (f"{overlap.chrom}\t{overlap.pos}\t{_site_cells(site)}" for site in overlap.sites)


def _site_cells(site: gzdvcf.Site) -> str:
    return f"{site.chrom}\t{site.pos}\t{site.id}\t{site.ref}\t{site.alt}"


def _description(archive: gzdvcf.Archive) -> Iterator[str]:
    """Describe the archive for a person, leaving out the rows that do not apply to it."""
    facts, samples = archive.statistics, archive.samples
    names = ", ".join([*samples[:_MOST_SAMPLES], *["..."] * (len(samples) > _MOST_SAMPLES)])
    rows = {
        "Format": f"{facts.format_version}, at the {facts.level} level",
        "Coordinates": "Primary and Luft" if archive.is_dual else "Primary",
        "Records": f"{facts.records}",
        "Primary-only": archive.is_dual and f"{facts.primary_only}",
        "Luft-only": archive.is_dual and f"{facts.luft_only}",
        "Malformed lines": facts.malformed_lines and f"{facts.malformed_lines}",
        "Samples": f"{len(samples)}" + (f" ({names})" if samples else ""),
        "Text": spell_size(facts.text_bytes),
        "Archive": f"{spell_size(facts.archive_bytes)}, ratio {facts.text_bytes / facts.archive_bytes:.1f}",
        "Blocks": f"{facts.blocks}",
        "MD5": facts.md5,
        "Input file's MD5": facts.file_md5 and facts.file_md5 + ", which --exact gives back" * facts.exact,
        **{key.replace("_", " ").capitalize(): value for key, value in facts.references.items()},
    }
    yield from (f"{label:<17}{value}" for label, value in rows.items() if value)
    yield from _section("Records by contig", facts.contigs, facts.records, _MOST_CONTIGS)
    yield from _section("Records by Luft contig", facts.luft_contigs, facts.records, _MOST_CONTIGS)
    yield from _section("Records by status", facts.statuses, facts.records)
    yield from _section("Bytes by field", facts.fields, facts.archive_bytes)


def _section(title: str, counts: Mapping[str, int], total: int, most: int | None = None) -> Iterator[str]:
    """Give a titled table of up to `most` counts, or nothing if there are none."""
    if counts:
        yield f"\n{title}"
        yield from share_table(islice(counts.items(), most), total)
        if most and len(counts) > most:
            yield f"  and {len(counts) - most} more, which --json lists"
