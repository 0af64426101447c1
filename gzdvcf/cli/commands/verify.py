"""The command that checks archives for damage.

usage: gzdvcf verify ARCHIVE... [options]

examples:
  Check one archive:
    gzdvcf verify calls.gzdvcf
  Check many, and name only the damaged ones:
    gzdvcf verify --quiet *.gzdvcf
"""

from argparse import ArgumentParser, Namespace
from functools import partial

import gzdvcf
from gzdvcf.cli.exit_status import for_each_input
from gzdvcf.cli.messages import say
from gzdvcf.cli.options import add_running, running
from gzdvcf.engine.reading.archive_location import display_name


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("archives", nargs="+", metavar="ARCHIVE", help="paths or URLs")
    add_running(parser, force=())


def run(options: Namespace) -> int:
    return for_each_input(options.archives, partial(_verify, options))


def _verify(options: Namespace, path: str) -> None:
    with gzdvcf.open(path, **running(options)) as archive:
        archive.verify()
        if not options.quiet:
            md5 = archive.statistics.md5
            say(f"{display_name(path)}: OK" + (f", and its text has the MD5 {md5}" if md5 else ""))
