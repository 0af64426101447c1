"""gzdvcf verify"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from functools import partial

import gzdvcf
from gzdvcf.cli.messages import say
from gzdvcf.cli.options import Job, add_running, running
from gzdvcf.engine.reading.archive_location import display_name


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("archives", nargs="+", metavar="ARCHIVE", help="paths or URLs")
    add_running(parser, force=False)


def jobs(options: Namespace) -> Iterator[Job]:
    return (partial(_verify, options, path) for path in options.archives)


def _verify(options: Namespace, path: str) -> None:
    with gzdvcf.open(path, **running(options)) as archive:
        archive.verify()
        if not options.quiet:
            md5 = archive.statistics.md5
            say(f"{display_name(path)}: OK" + (f", and its text has the MD5 {md5}" if md5 else ""))
