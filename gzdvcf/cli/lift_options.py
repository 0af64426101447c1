"""The options and the summary that `compress` and `lift` share."""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

import gzdvcf
from gzdvcf.cli.messages import plain_count, share_table
from gzdvcf.cli.options import AddArgument


def add_lift_files(add: AddArgument, required: bool = False) -> None:
    """Add the options that name a lift's files. `required` is for the chain and the reference to lift to."""
    add("--chain", required=required, metavar="CHAIN", help="lift with this chain, from Primary to Luft")
    add("--reference", metavar="FASTA", help="the reference that the VCF is on")
    add("--luft-reference", required=required, metavar="FASTA", help="the reference to lift to")
    add("--contig-aliases", metavar="FILE", help="other names of contigs: two columns, or UCSC's chromAlias")


def add_fill(add: AddArgument) -> None:
    add(
        "--fill",
        metavar="WHERE",
        help="add the sites where the references differ and the samples have no variant: in a gVCF's "
        "`blocks`, in the regions of a BED file, or in `all` of each contig between its records",
    )


def add_tag_rules(add: AddArgument) -> None:
    """Add the options that say what becomes of tags."""
    add("--dvcf-rename", action="append", metavar="RULES", help="as in FORMAT/ADF:STRAND>ADR|REFALT>DROP_ADF")
    add("--dvcf-drop", action="append", metavar="RULES", help="as in INFO/MAX_AF:REFALT")
    add(
        "--dvcf-rendalg",
        action="append",
        metavar="RULES",
        help="as in FORMAT/VAF:A_1; NONE keeps a tag as it is",
    )
    add(
        "--unknown-tags",
        choices=("keep", "drop"),
        default="keep",
        help="drop sets them aside on changed records",
    )


def tag_rules(options: Namespace) -> dict[str, Any]:
    """Turn the options of `add_tag_rules` into the API's keywords."""
    rules = {name: getattr(options, f"dvcf_{name}") for name in ("rename", "drop", "rendalg")}
    return rules | {"unknown_tags": options.unknown_tags}


def describe_statuses(summary: "gzdvcf.Summary | gzdvcf.LiftSummary") -> Iterator[str]:
    """Give the lines that say how the records fared, and which of them were made."""
    yield from share_table(summary.statuses.items(), sum(summary.statuses.values()))
    if summary.joined:
        yield f"Joined {plain_count(summary.joined, 'row')} into records flagged JOINED."
    if summary.filled:
        yield f"Added {plain_count(summary.filled, 'record')}, flagged FILLED."
