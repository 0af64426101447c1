"""The command that makes archives of VCFs, and lifts them if it is given a chain.

usage: gzdvcf compress IN... [-o OUT] [options]

examples:
  Make calls.gzdvcf, and compare it with the input:
    gzdvcf compress calls.vcf.gz --verify
  Lift from GRCh37 to GRCh38, so that the archive prints in either:
    gzdvcf compress calls.vcf.gz --chain 37to38.chain.gz --reference 37.fa --luft-reference 38.fa
  Replace each VCF of a tree with an archive that gives back the very file:
    gzdvcf compress -r project --exact --rm
  Make calls.gzdvcf.c4gh, which only the owner of a key can read:
    gzdvcf compress calls.vcf.gz --encrypt-to lab.pub
"""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import gzdvcf
from gzdvcf.cli.exit_status import DONE, describe_failure, report_failure
from gzdvcf.cli.folders.finding import Found, find
from gzdvcf.cli.folders.vcfs import archive_names, may_be_vcf
from gzdvcf.cli.lift_options import add_fill, add_lift_files, add_tag_rules, describe_statuses, tag_rules
from gzdvcf.cli.messages import describe_size, plain_count, say, show
from gzdvcf.cli.options import add_encryption, add_running, output_folder, refuse_tty, running
from gzdvcf.engine.budget import Workers
from gzdvcf.engine.executors.outcome import Outcome, attempt
from gzdvcf.errors import InputError, UsageError, warn
from gzdvcf.files.atomic_file import already_exists
from gzdvcf.files.input_stream import unreadable
from gzdvcf.files.secrecy import Secrecy


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("inputs", nargs="+", metavar="IN", help="VCF (plain, gzip, BGZF, bzip2, xz, zstd) or BCF; - is stdin")
    add("-o", "--output", metavar="OUT", help="a file, a folder, or - (default: x.gzdvcf for x.vcf.gz)")
    add(
        "-r",
        "--recursive",
        action="store_true",
        help="compress the VCFs under each folder that lack an archive",
    )
    parser.set_defaults(level="default")
    level = parser.add_mutually_exclusive_group().add_argument
    level("--fast", dest="level", action="store_const", const="fast", help="quicker and larger")
    level("--best", dest="level", action="store_const", const="best", help="slower and smaller")
    add("--verify", action="store_true", help="compare the archive with the input before it gets its name")
    add("--md5", action="store_true", help="store the MD5s of the text and the file, for `info`")
    add("--exact", action="store_true", help="keep what it takes to give the very .gz file back")
    add("--rm", action="store_true", help="delete each input once its archive is verified and on disk")
    add("--json", action="store_true", help="print a line of JSON for each input")
    add_encryption(parser)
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
    secrecy = Secrecy(options.key, options.encrypt_to or (), on_cluster=options.scheduler is not None)
    if options.recursive or len(options.inputs) > 1:
        secrecy.unlock_for_workers()
    folder, outputs = _plan(options)
    if not (files := list(outputs)):
        warn(f"there is no VCF under {', '.join(options.inputs)}")
        return DONE
    for output in outputs.values():
        refuse_tty(output, options.force)
        if output == "-" and options.json:
            raise UsageError("--json prints to standard output, so the archive cannot go there")
    if options.chain is not None and len(files) == 1 and not files[0].folder:
        _check_paths(files[0].path, outputs[files[0]], options.force)
    work = partial(_compress, options, _lift(options), folder, outputs)
    if len(files) == 1 and not files[0].error:
        return _report(options, outputs, [attempt(lambda: work(files[0], False))])
    from gzdvcf.cli.folders.sharing import share_out

    with Workers(options.threads, options.memory, None, secrecy) as workers:
        return _report(options, outputs, share_out(work, files, None if options.scheduler else workers))


def _plan(options: Namespace) -> tuple[str | None, dict[Found, str]]:
    """Any folder for the archives, and each input with the path of its own."""
    files = [Found(path) for path in options.inputs]
    if options.recursive:
        files = find(options.inputs, lambda path: may_be_vcf(path, options.key))
    folder = output_folder(options.output, files)
    if options.output is not None and folder is None and files:
        return None, {files[0]: options.output}
    return folder, archive_names(files, folder, bool(options.encrypt_to))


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


def _compress(
    options: Namespace,
    lift: gzdvcf.Lift | None,
    folder: str | None,
    outputs: dict[Found, str],
    file: Found,
    is_alone: bool,
) -> gzdvcf.Summary | None:
    """Make one archive. None if an earlier run over its folder did."""
    path, output = file.path, outputs[file]
    how: dict[str, Any] = running(options) | ({"threads": 1, "progress": False} if is_alone else {})
    if path != "-" and os.path.isdir(path):
        raise InputError(f"{path}: it is a folder. Pass -r to compress the VCFs under it.")
    if file.folder and not options.force and os.path.isfile(output):
        from gzdvcf.cli.folders.resuming import take_up

        take_up(path, output, options, how["threads"])
        return None
    file.make_folders(folder)
    return gzdvcf.compress(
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
        exact=options.exact,
        remove=options.rm,
        encrypt_to=options.encrypt_to,
        force=options.force,
        **how,
    )


def _report(options: Namespace, outputs: dict[Found, str], outcomes: Iterable[Outcome]) -> int:
    """Say what became of each input, and give the worst exit status."""
    status = DONE
    for (file, output), (summary, error) in zip(outputs.items(), outcomes, strict=True):
        if isinstance(error, BrokenPipeError):
            raise error
        if error:
            status = max(status, report_failure(error))
        elif not options.quiet:
            lines = (
                _describe(summary, options.verify or options.rm) if summary else [f"{output}: made earlier"]
            )
            say("\n".join([*lines, *[f"Deleted {file.path}."] * options.rm]))
        if options.json:
            import json

            facts = {**vars(summary), "ratio": summary.ratio} if summary else {"output": output}
            outcome = "failed" if error else "compressed" if summary else "made earlier"
            cause = describe_failure(error) if error else None
            show([json.dumps({"input": file.path, "outcome": outcome, "error": cause, **facts})])
    return status


def _describe(summary: gzdvcf.Summary, verified: bool) -> Iterator[str]:
    """Give the lines that sum up a new archive: its size, how its records fared, and any advice."""
    yield describe_size(summary) + ", verified" * verified
    yield from describe_statuses(summary)
    if summary.restored:
        yield f"Restored {plain_count(summary.restored, 'header-held record')}."
    if summary.paired:
        yield f"Paired {plain_count(summary.paired, 'record')} that had no DVCF tag with their old selves."
    yield from summary.advice
