"""gzdvcf report"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from functools import partial

import gzdvcf
from gzdvcf.cli.options import Job, add_archive, add_running, running


def add_options(parser: ArgumentParser) -> None:
    add_archive(parser)
    parser.add_argument("-o", "--output", required=True, metavar="OUT", help="the HTML file")
    add_running(parser)


def jobs(options: Namespace) -> Iterator[Job]:
    yield partial(_report, options)


def _report(options: Namespace) -> None:
    with gzdvcf.open(options.archive, **running(options)) as archive:
        archive.report(options.output, force=options.force)
