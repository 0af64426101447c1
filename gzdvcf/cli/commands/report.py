"""The command that writes an HTML page on an archive's lift and size.

usage: gzdvcf report ARCHIVE -o OUT [options]

examples:
  See what was lifted, what was not, and why:
    gzdvcf report calls.gzdvcf -o calls.html
"""

from argparse import ArgumentParser, Namespace

from gzdvcf.cli.options import add_archive, add_running, open_archive


def add_options(parser: ArgumentParser) -> None:
    add_archive(parser)
    parser.add_argument("-o", "--output", required=True, metavar="OUT", help="the HTML file")
    add_running(parser)


def run(options: Namespace) -> None:
    with open_archive(options) as archive:
        archive.report(options.output, force=options.force)
