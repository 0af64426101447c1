"""gzdvcf salvage"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from functools import partial

import gzdvcf
from gzdvcf.cli.messages import plain_count, say
from gzdvcf.cli.options import Job, add_archive, add_running, refuse_terminal, running


def add_options(parser: ArgumentParser) -> None:
    add_archive(parser)
    parser.add_argument("-o", "--output", required=True, metavar="OUT", help="the new archive")
    add_running(parser, cluster=False)


def jobs(options: Namespace) -> Iterator[Job]:
    refuse_terminal(options.output, options.force)
    yield partial(_salvage, options)


def _salvage(options: Namespace) -> None:
    result = gzdvcf.salvage(options.archive, options.output, force=options.force, **running(options))
    for lost in result.lost:
        if lost.last_line is None:
            lines = f"any lines from {lost.first_line} to the end"
        else:
            lines = f"lines {lost.first_line} to {lost.last_line}"
        sides = [
            f"{side} {place}" for side, place in (("after", lost.after), ("before", lost.before)) if place
        ]
        say(", ".join([f"gzdvcf: lost {lines}", *sides]))
    if not options.quiet:
        verdict = "" if result.lost else ", and lost none"
        say(f"{options.output}: saved {plain_count(result.records, 'record')}{verdict}")
