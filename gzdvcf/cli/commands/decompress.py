"""The command that gives back the text that was compressed, byte for byte.

usage: gzdvcf decompress ARCHIVE [-o OUT] [options]

examples:
  Write calls.vcf:
    gzdvcf decompress calls.gzdvcf
  Write the same text as BGZF:
    gzdvcf decompress calls.gzdvcf -o calls.vcf.gz
"""

import os
from argparse import ArgumentParser, Namespace

from gzdvcf.cli.options import add_archive, add_running, open_archive
from gzdvcf.container.storage import is_url
from gzdvcf.files.output_names import ARCHIVE_SUFFIX


def add_options(parser: ArgumentParser) -> None:
    add_archive(parser)
    add = parser.add_argument
    add("-o", "--output", metavar="OUT", help="- is stdout; .gz is BGZF (default: x.vcf for x.gzdvcf)")
    add_running(parser)


def run(options: Namespace) -> None:
    output = _vcf_name(options.archive) if options.output is None else options.output
    with open_archive(options) as archive:
        archive.decompress(output, force=options.force)


def _vcf_name(archive: str) -> str:
    """Name the default output: beside a local archive, or in the current folder for a URL."""
    if archive == "-":
        return archive
    name = os.path.basename(archive.partition("?")[0]) if is_url(archive) else archive
    return name.removesuffix(ARCHIVE_SUFFIX).removesuffix(".vcf") + ".vcf"
