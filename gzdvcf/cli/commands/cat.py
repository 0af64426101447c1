"""The command that prints an archive, or part of one, as VCF or BCF.

usage: gzdvcf cat ARCHIVE [options]

examples:
  Print a region, for two samples:
    gzdvcf cat calls.gzdvcf -r chr1:10000-20000 -s NA12878,NA12891
  Write and index an ordinary VCF in the coordinates that were lifted to:
    gzdvcf cat calls.gzdvcf --luft --single-coord -o lifted.vcf.gz -W
  Count the SNPs of good quality:
    gzdvcf cat calls.gzdvcf --snps-only -i 'QUAL>30' --count
"""

from argparse import ArgumentParser, Namespace

from gzdvcf.cli.messages import plain_count, say
from gzdvcf.cli.options import (
    add_archive,
    add_record_choice,
    add_running,
    add_selection,
    add_vcf_output,
    open_archive,
    refuse_tty,
    selection,
)
from gzdvcf.errors import UsageError
from gzdvcf.vcf.output import output_type

_SLOW_HEADER_RECORDS = 10_000


def add_options(parser: ArgumentParser) -> None:
    add_archive(parser)
    add_selection(parser)
    group = parser.add_argument_group("what to print")
    add_record_choice(group)
    add = group.add_argument
    add("--show-dvcf", action="store_true", help="prepend two columns: BOTH, PRIM or LUFT, and the status")
    add("-G", "--drop-genotypes", action="store_true", help="drop FORMAT and all samples")
    add("--GT-only", dest="gt_only", action="store_true", help="drop every FORMAT field but GT")
    add("--update-counts", action="store_true", help="make AC and AN those of the chosen samples")
    add = group.add_mutually_exclusive_group().add_argument
    add("-H", "--no-header", action="store_true", help="only the records")
    add("--header-only", action="store_true", help="only the header")
    group.add_argument("--count", action="store_true", help="only the number of records")
    add_vcf_output(parser.add_argument_group("output").add_argument)
    add_running(parser)


def run(options: Namespace) -> None:
    """Print the selected records, or their number."""
    is_binary = (options.output_type or output_type(options.output)) != "v"
    if options.count and (options.header_only or options.write_index or is_binary):
        raise UsageError("--count prints a number, so it does not go with --header-only, -W, BGZF or BCF")
    if is_binary:
        refuse_tty(options.output, options.force)
    with open_archive(options) as archive:
        selected = archive.select(
            drop_genotypes=options.drop_genotypes,
            gt_only=options.gt_only,
            **selection(options),
        )
        if options.count:
            selected._write_text(options.output, f"{selected.count()}\n", options.force)
            return
        selected.write(
            options.output,
            header=not options.no_header,
            records=not options.header_only,
            show_dvcf=options.show_dvcf,
            output_type=options.output_type,
            index=options.write_index,
            force=options.force,
            update_counts=options.update_counts,
        )
        if archive.is_dual and not options.quiet:
            _note_other_system(options, selected.unplaced)


def _note_other_system(options: Namespace, held: int) -> None:
    """Mention the records with no place in these coordinates, if they were left out or swell the header."""
    system = "Luft" if options.luft else "Primary"
    prints_them = not (options.no_header or options.regions or options.regions_file)
    if options.single_coord:
        say(f"gzdvcf: left out {plain_count(held, 'record')} with no place in {system} coordinates")
    elif prints_them and held > _SLOW_HEADER_RECORDS:
        say(
            f"gzdvcf: the header holds {held} records with no place in {system} coordinates, which some "
            "tools read slowly; --single-coord leaves them out"
        )
