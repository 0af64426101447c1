"""The command that makes a sound archive from what is intact in a damaged one.

usage: gzdvcf salvage ARCHIVE -o OUT [options]

examples:
  Save what can be saved, and list the lines that are lost:
    gzdvcf salvage damaged.gzdvcf -o saved.gzdvcf
"""

from argparse import ArgumentParser, Namespace

import gzdvcf
from gzdvcf.cli.messages import plain_count, say
from gzdvcf.cli.options import add_archive, add_encryption, add_running, refuse_tty, running


def add_options(parser: ArgumentParser) -> None:
    add_archive(parser)
    parser.add_argument("-o", "--output", required=True, metavar="OUT", help="the new archive")
    add_encryption(parser)
    add_running(parser, cluster=False)


def run(options: Namespace) -> None:
    """Write the new archive, and say which lines of the text are not in it."""
    refuse_tty(options.output, options.force)
    result = gzdvcf.salvage(
        options.archive,
        options.output,
        encrypt_to=options.encrypt_to,
        force=options.force,
        **running(options),
    )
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
