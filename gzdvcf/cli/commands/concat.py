"""The command that joins archives.

usage: gzdvcf concat ARCHIVE... -o OUT [options]

examples:
  Join the archives of a cohort's chromosomes, in this order:
    gzdvcf concat chr1.gzdvcf chr2.gzdvcf chrX.gzdvcf -o cohort.gzdvcf
"""

from argparse import ArgumentParser, Namespace

import gzdvcf
from gzdvcf.cli.messages import describe_size, say
from gzdvcf.cli.options import add_encryption, add_running, refuse_tty, running


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("archives", nargs="+", metavar="ARCHIVE", help="paths or URLs, with the same samples")
    parser.add_argument("-o", "--output", required=True, metavar="OUT", help="the new archive")
    add_encryption(parser)
    add_running(parser, cluster=False)


def run(options: Namespace) -> None:
    refuse_tty(options.output, options.force)
    summary = gzdvcf.concat(
        options.archives,
        options.output,
        encrypt_to=options.encrypt_to,
        force=options.force,
        **running(options),
    )
    if not options.quiet:
        say(describe_size(summary))
