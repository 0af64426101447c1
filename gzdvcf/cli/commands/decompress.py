"""The command that gives back the text that was compressed, byte for byte, or the very file.

usage: gzdvcf decompress ARCHIVE... [-o OUT] [...]

examples:
  Write calls.vcf:
    gzdvcf decompress calls.gzdvcf
  Write the same text as calls.vcf.gz, and index it:
    gzdvcf decompress calls.gzdvcf -W
  Give back the files of a folder that was compressed with --exact:
    gzdvcf decompress archives --exact -o restored
"""

import os
from argparse import ArgumentParser, Namespace

import gzdvcf
from gzdvcf.cli.exit_status import for_each_input
from gzdvcf.cli.folders.finding import Found, find_archives
from gzdvcf.cli.options import add_archives, add_running, output_folder, refuse_tty, running
from gzdvcf.container.storage import is_url
from gzdvcf.errors import OutputError
from gzdvcf.files.output_names import vcf_name


def add_options(parser: ArgumentParser) -> None:
    add_archives(parser)
    add = parser.add_argument
    add(
        "-o",
        "--output",
        metavar="OUT",
        help="a file, a folder or -; .gz is BGZF (default: x.vcf for x.gzdvcf)",
    )
    add("--exact", action="store_true", help="give back the file itself, which `compress --exact` kept")
    add("-W", "--write-index", action="store_true", help="write a TBI index, or a CSI where one is needed")
    add_running(parser)


def run(options: Namespace) -> int:
    archives = find_archives(options.archives)
    folder = output_folder(options.output, archives)
    written: set[str] = set()

    def decompress(file: Found) -> None:
        with gzdvcf.open(file.path, **running(options)) as archive:
            suffix = (
                archive._exact_suffix() if options.exact else ".vcf.gz" if options.write_index else ".vcf"
            )
            output = options.output
            if output is None or folder:
                # The default for a URL is in the current folder.
                name = os.path.basename(file.path.partition("?")[0]) if is_url(file.path) else file.path
                output = file.beside_or_under(folder, vcf_name(name, suffix))
                file.make_folders(folder)
            if os.path.realpath(output) in written:
                raise OutputError(f"{file.path}: its output would be {output}, as is another archive's.")
            written.add(os.path.realpath(output))
            if options.exact and suffix.lower() != ".vcf":
                refuse_tty(output, options.force)
            archive.decompress(output, force=options.force, exact=options.exact, index=options.write_index)

    return for_each_input(archives, decompress)
