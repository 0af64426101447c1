"""Picks the command, and turns whatever it raises into a message and an exit status."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from typing import NoReturn

from gzdvcf.cli.messages import say
from gzdvcf.cli.process import run_as_process
from gzdvcf.errors import GzdvcfError, GzdvcfWarning, UsageError
from gzdvcf.version import __version__

DONE, FAILED, BAD_USAGE, INTERRUPTED = 0, 1, 2, 130

COMMANDS = {
    "compress": "make an archive of a VCF, lifting it if a chain is given",
    "cat": "print an archive as VCF, in either coordinate system, whole or in part",
    "decompress": "give back the exact text that was compressed",
    "info": "describe an archive, or list its rejects or overlaps",
    "verify": "check every byte of some archives",
    "salvage": "save the intact blocks of a damaged archive",
    "export-zarr": "write either rendition as a VCF Zarr store",
    "report": "write an HTML page on how the lift went and where the bytes are",
}
_WRITE_ARCHIVES = ("compress", "salvage")
_TAKE_LISTS = ("compress", "verify")
_HELP_WIDTH = 110


class Parser(argparse.ArgumentParser):
    """Abbreviations are refused, since a later option could change what one means."""

    def __init__(self, prog: str, description: str, epilog: str | None = None) -> None:
        formatter = partial(argparse.RawDescriptionHelpFormatter, max_help_position=30, width=_HELP_WIDTH)
        super().__init__(prog, None, description, epilog, formatter_class=formatter, allow_abbrev=False)
        self.add_argument("--version", action="version", version=f"gzdvcf {__version__}")

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}\nRun `{self.prog} --help` for usage.")


def main(argv: Sequence[str] | None = None) -> int:
    """Without arguments, it takes the process and its command line for its own."""
    if argv is None:
        return run_as_process(lambda: main(sys.argv[1:]))
    arguments = list(argv)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", GzdvcfWarning)
            warnings.showwarning = lambda message, *_, **__: say(f"gzdvcf: warning: {message}")
            return _run(arguments)
    except KeyboardInterrupt:
        say("gzdvcf: interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        # A reader of text may well have seen enough, but half an archive is no success.
        return FAILED if arguments[0] in _WRITE_ARCHIVES else DONE
    except Exception as error:
        return _report(error)


def command_parser(name: str) -> Parser:
    """Only the chosen command is imported, which keeps the start quick."""
    command = import_module(f"gzdvcf.cli.commands.{name.replace('-', '_')}")
    parser = Parser(f"gzdvcf {name}", COMMANDS[name][0].upper() + COMMANDS[name][1:] + ".")
    command.add_options(parser)
    parser.set_defaults(jobs=command.jobs)
    return parser


def _run(arguments: list[str]) -> int:
    """A command is a series of jobs, one per input. The failure of one does not stop the others."""
    if not arguments or arguments[0] not in COMMANDS:
        _answer_without_command(arguments)
    parser = command_parser(arguments[0])
    # Only a list of inputs can have options in its midst, and allowing for that is slow.
    parse = parser.parse_intermixed_args if arguments[0] in _TAKE_LISTS else parser.parse_args
    options = parse(arguments[1:])
    status = DONE
    for job in options.jobs(options):
        try:
            job()
        except GzdvcfError as error:
            status = max(status, _report(error))
    return status


def _answer_without_command(arguments: list[str]) -> NoReturn:
    listing = "".join(f"  {name:<13}{purpose}\n" for name, purpose in COMMANDS.items())
    parser = Parser(
        "gzdvcf",
        "One small archive that prints a correct VCF in either of two coordinate systems.",
        f"commands:\n{listing}\nRun `gzdvcf COMMAND --help` for a command's options.",
    )
    parser.add_argument("command", metavar="COMMAND", choices=COMMANDS, help="one of those below")
    parser.parse_args(arguments[:1])
    parser.error("the command must come first")


def _report(error: Exception) -> int:
    if isinstance(error, GzdvcfError):
        message = str(error)
    elif isinstance(error, MemoryError):
        message = "out of memory; lower --threads or --memory"
    elif isinstance(error, OSError):
        message = f"{os.fsdecode(error.filename)}: {error.strerror}" if error.filename else str(error)
    elif sys.flags.dev_mode:
        raise error
    else:
        message = f"an internal fault, {error!r}. Please report it; PYTHONDEVMODE=1 shows where it lies"
    say(f"gzdvcf: error: {message}")
    return BAD_USAGE if isinstance(error, UsageError) else FAILED
