"""The options that several commands share."""

import os
from argparse import Action, ArgumentParser, Namespace
from collections.abc import Callable
from typing import Any

from gzdvcf.errors import UsageError

Job = Callable[[], None]


class _Once(Action):
    """For a list, where letting the last one win would drop the others in silence."""

    def __call__(
        self, parser: ArgumentParser, options: Namespace, value: Any, flag: str | None = None
    ) -> None:
        if getattr(options, self.dest) is not None:
            parser.error(f"{flag} is given twice; put everything in one list")
        setattr(options, self.dest, value)


def add_archive(parser: ArgumentParser) -> None:
    parser.add_argument("archive", metavar="ARCHIVE", help="a path, a URL, or - for standard input")


def add_running(parser: ArgumentParser, *, cluster: bool = True, force: bool = True) -> None:
    group = parser.add_argument_group("running")
    group.add_argument("-@", "--threads", type=int, metavar="N", help="workers (default: the usable CPUs)")
    group.add_argument("--memory", metavar="SIZE", help="bound blocks in flight and sorting, as in 2G")
    if cluster:
        group.add_argument("--scheduler", metavar="ADDRESS", help="work on the Dask cluster at this address")
    if force:
        group.add_argument("-f", "--force", action="store_true", help="replace an output that exists")
    group.add_argument("-q", "--quiet", action="store_true", help="print only warnings and errors")


def running(options: Namespace) -> dict[str, Any]:
    """The API's keywords for those options."""
    prints_on_terminal = getattr(options, "output", None) == "-" and os.isatty(1)
    progress = not (options.quiet or prints_on_terminal)
    keywords = {"threads": options.threads, "memory": options.memory, "progress": progress}
    return keywords | ({"executor": options.scheduler} if "scheduler" in options else {})


def add_selection(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("rendition, regions and samples")
    group.add_argument("--luft", action="store_true", help="use Luft coordinates")
    group.add_argument(
        "--single-coord", action="store_true", help="an ordinary VCF, with no trace of the other coordinates"
    )
    group.add_argument(
        "-r",
        "--regions",
        action="append",
        metavar="LIST",
        help="chr, chr:pos, chr:a-b, chr:a- or chr:a+length, in a comma list; a leading ^ excludes",
    )
    group.add_argument(
        "-R", "--regions-file", action=_Once, metavar="FILE", help="BED, or tab-separated positions"
    )
    group.add_argument(
        "--regions-overlap",
        choices=("pos", "record"),
        default="record",
        help="select a record by its POS, or by any base that it covers (default)",
    )
    group.add_argument(
        "-s", "--samples", action=_Once, metavar="LIST", help="a comma list, in order; a leading ^ excludes"
    )
    group.add_argument(
        "-S", "--samples-file", action=_Once, metavar="FILE", help="a name on each line; ^FILE excludes"
    )


def selection(options: Namespace) -> dict[str, Any]:
    """The keywords of `Archive.select` for those options."""
    names = ("luft", "single_coord", "regions", "regions_file", "regions_overlap", "samples", "samples_file")
    return {name: getattr(options, name) for name in names}


def refuse_terminal(output: str, force: bool) -> None:
    if output == "-" and not force and os.isatty(1):
        raise UsageError("binary output is not written to a terminal; name a file with -o, or pass --force")
