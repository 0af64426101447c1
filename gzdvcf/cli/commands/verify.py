"""The command that checks archives for damage.

usage: gzdvcf verify ARCHIVE... [options]

examples:
  Check one archive:
    gzdvcf verify calls.gzdvcf
  Check all in a folder, and name only the damaged ones:
    gzdvcf verify --quiet archives
  See whether an archive holds the text of a VCF:
    gzdvcf verify calls.gzdvcf --against calls.vcf.gz
"""

from argparse import ArgumentParser, Namespace
from functools import partial

import gzdvcf
from gzdvcf.cli.exit_status import for_each_input
from gzdvcf.cli.folders.finding import Found, find_archives
from gzdvcf.cli.messages import say
from gzdvcf.cli.options import add_archives, add_running, running
from gzdvcf.engine.reading.archive_location import display_name


def add_options(parser: ArgumentParser) -> None:
    add_archives(parser)
    parser.add_argument("--against", metavar="FILE", help="also compare its text with that of a VCF")
    add_running(parser, force=())


def run(options: Namespace) -> int:
    return for_each_input(find_archives(options.archives), partial(_verify, options))


def _verify(options: Namespace, file: Found) -> None:
    with gzdvcf.open(file.path, **running(options)) as archive:
        archive.verify(against=options.against)
        if not options.quiet:
            facts = archive.statistics
            findings = {
                f"its text has the MD5 {facts.md5}": facts.md5,
                f"it rebuilds the file with the MD5 {facts.file_md5}": facts.exact,
                f"it holds the text of {display_name(options.against or '')}": options.against,
            }
            say(", and ".join([f"{display_name(file.path)}: OK", *filter(findings.get, findings)]))
