"""The options that several commands share, and what they mean to the API."""

import os
from argparse import Action, ArgumentParser, Namespace, _ArgumentGroup
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import gzdvcf
from gzdvcf.errors import UsageError
from gzdvcf.files.keys import SecretKey

if TYPE_CHECKING:
    from gzdvcf.cli.folders.finding import Found

AddArgument = Callable[..., object]

_REGIONS = "chr, chr:pos, chr:a-b, chr:a- or chr:a+length. By default, any base of a record can select it."
_EXPRESSIONS = "The expressions of bcftools, such as 'QUAL>30 && FMT/DP>10' or 'ID=@ids.txt'."
_SELECTING = [
    "luft",
    "single_coord",
    "regions",
    "regions_file",
    "regions_overlap",
    "samples",
    "samples_file",
    "include",
    "exclude",
    "show_ostatus",
    "head",
    "sort",
    "variants",
]


class _Once(Action):
    """Refuses a repeat of a list or an expression, since the last would replace the others in silence."""

    def __call__(self, parser: ArgumentParser, given: Namespace, value: Any, flag: str | None = None) -> None:
        if getattr(given, self.dest) is not None:
            parser.error(f"{flag} is given twice; put everything in one")
        setattr(given, self.dest, value)


def add_archive(parser: ArgumentParser) -> None:
    """Add the argument that names the archive to read."""
    parser.add_argument("archive", metavar="ARCHIVE", help="a path, a URL, or - for standard input")


def add_archives(parser: ArgumentParser) -> None:
    """Add the arguments of a command that takes any number."""
    parser.add_argument(
        "archives", nargs="+", metavar="ARCHIVE", help="paths, folders, URLs, or - for standard input"
    )


def output_folder(output: str | None, files: Sequence["Found"]) -> str | None:
    """The folder that -o names for these inputs, if it names one. That of a tree need not exist yet."""
    if output is None or (
        os.path.isdir(output) and output != "-" and all(file.path != "-" for file in files)
    ):
        return output
    if output not in ("", "-") and not os.path.lexists(output) and all(file.folder for file in files):
        return output
    if len(files) > 1 or any(file.folder for file in files):
        raise UsageError("several inputs give an output each, so -o must be a folder, or be left out")
    return None


def add_encryption(parser: ArgumentParser) -> None:
    """Add the option of the commands that write archives."""
    parser.add_argument(
        "--encrypt-to",
        action="append",
        metavar="KEY.pub",
        help="encrypt with Crypt4GH; repeat it for each reader",
    )


def open_archive(options: Namespace) -> "gzdvcf.Archive":
    """Open that archive, to be read as the options of `add_running` say."""
    return gzdvcf.open(options.archive, **running(options))


def add_running(
    parser: ArgumentParser, *, cluster: bool = True, force: Sequence[str] = ("-f", "--force")
) -> None:
    """Add the options for how a command runs. `cluster` adds --scheduler, and `force` names that option."""
    group = parser.add_argument_group("running")
    group.add_argument("-@", "--threads", type=int, metavar="N", help="workers (default: the usable CPUs)")
    group.add_argument("--memory", metavar="SIZE", help="bound blocks in flight and sorting, as in 2G")
    group.add_argument(
        "--key", type=SecretKey, metavar="KEY.sec", help="the secret key to an encrypted input"
    )
    if cluster:
        group.add_argument("--scheduler", metavar="ADDRESS", help="work on the Dask cluster at this address")
    if force:
        group.add_argument(*force, action="store_true", help="replace an output that exists")
    group.add_argument("-q", "--quiet", action="store_true", help="print only warnings and errors")


def running(options: Namespace) -> dict[str, Any]:
    """Turn the options of `add_running` into the API's keywords."""
    prints_on_terminal = getattr(options, "output", None) == "-" and os.isatty(1)
    progress = not (options.quiet or prints_on_terminal)
    keywords = {
        "key": options.key,
        "threads": options.threads,
        "memory": options.memory,
        "progress": progress,
    }
    return keywords | ({"executor": options.scheduler} if "scheduler" in options else {})


def add_selection(parser: ArgumentParser) -> None:
    """Add the options that choose a rendition, regions, samples and records."""
    add = parser.add_argument_group("coordinates").add_argument
    add("--luft", action="store_true", help="use Luft coordinates")
    add("--single-coord", action="store_true", help="an ordinary VCF, with no trace of the other coordinates")
    add = parser.add_argument_group("regions", _REGIONS).add_argument
    add("-r", "--regions", action="append", metavar="LIST", help="a comma list; a leading ^ excludes")
    add("-R", "--regions-file", action=_Once, metavar="FILE", help="BED, or tab-separated positions")
    add("--regions-overlap", choices=("pos", "record"), default="record", help="select by POS, or any base")
    add = parser.add_argument_group("samples").add_argument
    add("-s", "--samples", action=_Once, metavar="LIST", help="a comma list, in order; a leading ^ excludes")
    add("-S", "--samples-file", action=_Once, metavar="FILE", help="a name on each line; ^FILE excludes")
    group = parser.add_argument_group("filters", _EXPRESSIONS)
    add = group.add_mutually_exclusive_group().add_argument
    add("-i", "--include", action=_Once, metavar="EXPR", help="keep the records for which it holds")
    add("-e", "--exclude", action=_Once, metavar="EXPR", help="leave out those records")


def add_record_choice(group: _ArgumentGroup) -> None:
    """Add the further options of the commands that print records."""
    add = group.add_argument
    add("--show-ostatus", action="store_true", help="append each record's status to INFO, as oSTATUS")
    add("--head", type=int, metavar="N", help="stop after N records")
    add("--sort", action="store_true", help="sort a plain archive's records, as an index needs")
    add = group.add_mutually_exclusive_group().add_argument
    add("--snps-only", dest="variants", action="store_const", const="snps", help="records with a SNP")
    add("--indels-only", dest="variants", action="store_const", const="indels", help="records with an indel")


def selection(options: Namespace) -> dict[str, Any]:
    """Turn the options of `add_selection` and `add_record_choice` into keywords of `Archive.select`."""
    return {name: getattr(options, name) for name in _SELECTING if name in options}


def add_vcf_output(add: AddArgument) -> None:
    """Add the options for where and how a VCF is written."""
    add("-o", "--output", default="-", metavar="OUT", help="BGZF if named .gz or .bgz, BCF if .bcf")
    add("-O", "--output-type", choices=("v", "z", "b", "u"), help="text, BGZF, BCF or uncompressed BCF")
    add("-W", "--write-index", action="store_true", help="write a TBI index, or a CSI where one is needed")


def refuse_tty(output: str, force: bool) -> None:
    """Keep binary output off a terminal, unless it is forced."""
    if output == "-" and not force and os.isatty(1):
        raise UsageError("binary output is not written to a terminal; name a file with -o, or pass --force")
