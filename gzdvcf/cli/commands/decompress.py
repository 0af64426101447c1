"""gzdvcf decompress"""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from functools import partial

import gzdvcf
from gzdvcf.cli.options import Job, add_archive, add_running, running
from gzdvcf.container.storage import is_url


def add_options(parser: ArgumentParser) -> None:
    add_archive(parser)
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="- is standard output; .gz is BGZF (default: x.vcf for x.gzdvcf)",
    )
    add_running(parser)


def jobs(options: Namespace) -> Iterator[Job]:
    yield partial(_decompress, options)


def _decompress(options: Namespace) -> None:
    output = _vcf_name(options.archive) if options.output is None else options.output
    with gzdvcf.open(options.archive, **running(options)) as archive:
        archive.decompress(output, force=options.force)


def _vcf_name(archive: str) -> str:
    if archive == "-":
        return archive
    name = os.path.basename(archive.partition("?")[0]) if is_url(archive) else archive
    return name.removesuffix(".gzdvcf").removesuffix(".vcf") + ".vcf"
