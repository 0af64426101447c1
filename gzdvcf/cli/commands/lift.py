"""The command that lifts a VCF to an ordinary VCF, for those who want no archive.

usage: gzdvcf lift IN -o OUT [options]

examples:
  Lift from GRCh37 to GRCh38, and index the result:
    gzdvcf lift in.vcf.gz -o out.vcf.gz -W --chain 37to38.chain --reference 37.fa --luft-reference 38.fa
  With only the FASTA to lift to, and keeping the records that did not lift:
    gzdvcf lift in.vcf.gz -o out.vcf.gz --chain 37to38.chain --luft-reference 38.fa --rejects rest.vcf
  Keep a sample's whole genome, from its gVCF:
    gzdvcf lift s.g.vcf -o out.vcf --fill blocks --chain 37to38.chain --reference 37.fa --luft-reference 38.fa
"""

from argparse import ArgumentParser, Namespace

import gzdvcf
from gzdvcf.cli.lift_options import add_fill, add_lift_files, add_tag_rules, describe_statuses, tag_rules
from gzdvcf.cli.messages import plain_count, say
from gzdvcf.cli.options import add_running, add_vcf_output, refuse_tty, running
from gzdvcf.vcf.output import output_type


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("input", metavar="IN", help="VCF (plain, gzip, BGZF, bzip2, xz, zstd) or BCF; - is stdin")
    add("--accept-truncated", action="store_true", help="accept BGZF that lacks its end marker")
    add = parser.add_argument_group("the lift").add_argument
    add_lift_files(add, required=True)
    add("--no-join", dest="join", action="store_false", help="lift row by row, which needs no sorted input")
    add_fill(add)
    add_tag_rules(add)
    add = parser.add_argument_group("output").add_argument
    add_vcf_output(add)
    add("--rejects", metavar="FILE", help="write the other records as a VCF, with their reasons as oSTATUS")
    add("--min-lifted", type=float, default=0, metavar="PERCENT", help="fail if fewer of the records lift")
    add_running(parser, cluster=False)


def run(options: Namespace) -> None:
    """Lift the input, and say how it went."""
    if (options.output_type or output_type(options.output)) != "v":
        refuse_tty(options.output, options.force)
    names = (
        "chain",
        "reference",
        "luft_reference",
        "join",
        "fill",
        "contig_aliases",
        "rejects",
        "min_lifted",
    )
    summary = gzdvcf.lift(
        options.input,
        options.output,
        output_type=options.output_type,
        index=options.write_index,
        accept_truncated=options.accept_truncated,
        force=options.force,
        **{name: getattr(options, name) for name in names},
        **tag_rules(options),
        **running(options),
    )
    if options.quiet:
        return
    name = "standard output" if summary.output == "-" else summary.output
    total = plain_count(summary.lifted + summary.rejected, "record")
    lines = [
        f"{name}: lifted {summary.lifted} of {total} ({summary.percent:.2f}%)",
        *describe_statuses(summary),
    ]
    if summary.rejected and options.rejects is None:
        lines.append("The others are left out. --rejects FILE writes them, with their reasons.")
    say("\n".join([*lines, *summary.advice]))
