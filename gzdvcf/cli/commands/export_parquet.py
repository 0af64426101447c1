"""The command that writes fields of an archive as a Parquet file.

usage: gzdvcf export-parquet ARCHIVE -o OUT [...]

examples:
  Export every field:
    gzdvcf export-parquet calls.gzdvcf -o calls.parquet
  Export some fields of the records that passed, in Luft coordinates:
    gzdvcf export-parquet calls.gzdvcf --luft -i 'FILTER="PASS"' --fields CHROM,POS,INFO/AF -o passed.parquet
"""

from argparse import ArgumentParser, Namespace

from gzdvcf.cli.options import add_archive, add_running, add_selection, open_archive, refuse_tty, selection


def add_options(parser: ArgumentParser) -> None:
    add_archive(parser)
    add_selection(parser)
    add = parser.add_argument_group("the file").add_argument
    add("-o", "--output", required=True, metavar="OUT", help="its name, such as OUT.parquet")
    add("--fields", action="append", metavar="LIST", help="such as POS,INFO/AF,FORMAT/GT (default: all)")
    add_running(parser)


def run(options: Namespace) -> None:
    refuse_tty(options.output, options.force)
    fields = options.fields and ",".join(options.fields).split(",")
    with open_archive(options) as archive:
        archive.select(**selection(options)).write_parquet(options.output, fields, force=options.force)
