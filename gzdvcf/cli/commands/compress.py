"""The command that makes archives of VCFs, and lifts them if it is given a chain.

usage: gzdvcf compress IN... [-o OUT] [options]

examples:
  Make calls.gzdvcf, and compare it with the input:
    gzdvcf compress calls.vcf.gz --verify
  Lift from GRCh37 to GRCh38, so that the archive prints in either:
    gzdvcf compress calls.vcf.gz --chain 37to38.chain.gz --reference 37.fa --luft-reference 38.fa
  Make the smallest archives of several files, in a folder that exists:
    gzdvcf compress --best a.vcf.gz b.bcf -o archives
"""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

import gzdvcf
from gzdvcf.api.compressing import archive_name
from gzdvcf.cli.exit_status import for_each_input
from gzdvcf.cli.lift_options import add_fill, add_lift_files, add_tag_rules, describe_statuses, tag_rules
from gzdvcf.cli.messages import describe_size, plain_count, say
from gzdvcf.cli.options import add_running, refuse_tty, running
from gzdvcf.errors import UsageError
from gzdvcf.files.atomic_file import already_exists
from gzdvcf.files.input_stream import unreadable


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("inputs", nargs="+", metavar="IN", help="VCF (plain, gzip, BGZF, bzip2, xz, zstd) or BCF; - is stdin")
    add("-o", "--output", metavar="OUT", help="a file, a folder, or - (default: x.gzdvcf for x.vcf.gz)")
    parser.set_defaults(level="default")
    level = parser.add_mutually_exclusive_group().add_argument
    level("--fast", dest="level", action="store_const", const="fast", help="quicker and larger")
    level("--best", dest="level", action="store_const", const="best", help="slower and smaller")
    add("--verify", action="store_true", help="compare the archive with the input before it gets its name")
    add("--md5", action="store_true", help="store the text's MD5, for `info` and `verify`")
    add("--add-line-numbers", action="store_true", help="make `cat` print input line numbers as IDs")
    add("--accept-truncated", action="store_true", help="accept BGZF that lacks its end marker")
    add = parser.add_argument_group("dual coordinates").add_argument
    add_lift_files(add)
    add("--rescue", action="store_true", help="lift more records, which Genozip cannot read back")
    add("--join", action="store_true", help="lift the rows of a site as one record; implies --rescue")
    add_fill(add)
    add_tag_rules(add)
    add(
        "--restore-from",
        action="append",
        metavar="ARCHIVE",
        help="take lost header-held records and DVCF tags from an earlier archive; may be repeated",
    )
    add_running(parser)


def run(options: Namespace) -> int:
    """Make an archive of each input. The chain and the references are prepared once, for all of them."""
    outputs = _outputs(options.inputs, options.output)
    for output in outputs:
        refuse_tty(output, options.force)
    if options.chain is not None and len(outputs) == 1:
        _check_paths(options.inputs[0], outputs[0], options.force)
    lift = _lift(options)
    output_of = dict(zip(options.inputs, outputs, strict=True))
    return for_each_input(options.inputs, lambda path: _compress(options, path, output_of[path], lift))


def _outputs(inputs: list[str], output: str | None) -> list[str]:
    """Name each input's archive, and refuse a name that would overwrite another file of this run."""
    outputs = [archive_name(path) for path in inputs]
    if output is not None and os.path.isdir(output) and "-" not in inputs:
        outputs = [os.path.join(output, os.path.basename(name)) for name in outputs]
    elif output is not None:
        if len(inputs) > 1:
            raise UsageError("several inputs give an archive each, so -o must be a folder, or be left out")
        return [output]
    taken = set(map(os.path.realpath, inputs)) if len(inputs) > 1 else set()
    for path, name in zip(inputs, outputs, strict=True):
        if name != "-" and os.path.realpath(name) in taken:
            raise UsageError(
                f"{path}: its archive would be {name}, as is an input or another input's archive"
            )
        taken.add(os.path.realpath(name))
    return outputs


def _check_paths(path: str, output: str, force: bool) -> None:
    """Refuse a missing input or an existing output now, since preparing the references can take minutes."""
    if path != "-":
        try:
            os.stat(path)
        except OSError as error:
            raise unreadable(path, error) from None
    if output != "-" and os.path.isfile(output) and not output.startswith("/dev/") and not force:
        raise already_exists(output)


def _lift(options: Namespace) -> gzdvcf.Lift | None:
    """Prepare the lift that the options ask for, if any."""
    files = {
        "--chain": options.chain,
        "--reference": options.reference,
        "--luft-reference": options.luft_reference,
    }
    missing = [flag for flag, path in files.items() if path is None]
    extras = {name: getattr(options, name) for name in ("rescue", "join", "fill", "contig_aliases")}
    if len(missing) == len(files) and all(value in (None, False) for value in extras.values()):
        return None
    if missing:
        raise UsageError(f"a lift needs a chain and both references; give {', '.join(missing)}")
    return gzdvcf.Lift(*files.values(), **extras)


def _compress(options: Namespace, path: str, output: str, lift: gzdvcf.Lift | None) -> None:
    summary = gzdvcf.compress(
        path,
        output,
        level=options.level,
        lift=lift,
        **tag_rules(options),
        restore_from=options.restore_from,
        add_line_numbers=options.add_line_numbers,
        verify=options.verify,
        md5=options.md5,
        accept_truncated=options.accept_truncated,
        force=options.force,
        **running(options),
    )
    if not options.quiet:
        say("\n".join(_describe(summary, options.verify)))


def _describe(summary: gzdvcf.Summary, verified: bool) -> Iterator[str]:
    """Give the lines that sum up a new archive: its size, how its records fared, and any advice."""
    yield describe_size(summary) + ", verified" * verified
    yield from describe_statuses(summary)
    if summary.restored:
        yield f"Restored {plain_count(summary.restored, 'header-held record')}."
    if summary.paired:
        yield f"Paired {plain_count(summary.paired, 'record')} that had no DVCF tag with their old selves."
    yield from summary.advice
