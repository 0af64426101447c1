"""The command that prints chosen fields of an archive as a table.

usage: gzdvcf query ARCHIVE -f FORMAT [options]

examples:
  Print three fields of the records of good quality:
    gzdvcf query calls.gzdvcf -i 'QUAL>30' -f '%CHROM\\t%POS\\t%INFO/AF\\n'
  List each heterozygous call, in the coordinates that were lifted to:
    gzdvcf query calls.gzdvcf --luft -i 'GT="het"' -f '[%CHROM\\t%POS\\t%SAMPLE\\t%TGT\\n]'
  List the samples:
    gzdvcf query calls.gzdvcf -l
"""

from argparse import ArgumentParser, Namespace
from typing import Literal

from gzdvcf.cli.options import (
    add_archive,
    add_record_choice,
    add_running,
    add_selection,
    open_archive,
    selection,
)

_HEADINGS: tuple[Literal["numbered", "plain"] | None, ...] = (None, "numbered", "plain")


def add_options(parser: ArgumentParser) -> None:
    add_archive(parser)
    add_selection(parser)
    group = parser.add_argument_group("what to print")
    add = group.add_mutually_exclusive_group(required=True).add_argument
    add("-f", "--format", metavar="FORMAT", help="a format string of bcftools, with [...] for each sample")
    add("-l", "--list-samples", action="store_true", help="only the names of the samples")
    add = group.add_argument
    add("-H", "--print-header", action="count", default=0, help="name the columns; -HH does not number them")
    add_record_choice(group)
    parser.add_argument_group("output").add_argument(
        "-o", "--output", default="-", metavar="OUT", help="BGZF if named .gz or .bgz"
    )
    add_running(parser, force=["--force"])


def run(options: Namespace) -> None:
    with open_archive(options) as archive:
        selected = archive.select(**selection(options))
        if options.list_samples:
            selected._write_text(
                options.output, "".join(f"{name}\n" for name in selected.samples), options.force
            )
        else:
            headings = _HEADINGS[min(options.print_header, 2)]
            selected.write_table(options.output, options.format, headings=headings, force=options.force)
