"""The program's entry point, which picks a command and runs it. The rest of this text is part of its help.

usage: gzdvcf COMMAND [options]

commands:
{commands}

Run `gzdvcf COMMAND --help` for a command's options.

examples:
  Compress a VCF into calls.gzdvcf, and lift it on the way:
    gzdvcf compress calls.vcf.gz --chain 37to38.chain.gz --reference 37.fa --luft-reference 38.fa
  Print it in the coordinates that it was lifted to, called Luft:
    gzdvcf cat calls.gzdvcf --luft
  Get the original text back:
    gzdvcf decompress calls.gzdvcf
"""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from gzdvcf.cli.exit_status import DONE, FAILED, INTERRUPTED, report_failure
from gzdvcf.cli.messages import say
from gzdvcf.cli.parser import Parser
from gzdvcf.cli.process import run_as_process
from gzdvcf.errors import GzdvcfWarning, UsageError

COMMANDS = {
    "compress": "make an archive of a VCF, lifting it if a chain is given",
    "cat": "print an archive as VCF, in either coordinate system, whole or in part",
    "query": "print chosen fields of the records as a table",
    "lift": "lift a VCF to an ordinary VCF of another reference, and keep no archive",
    "decompress": "give back the exact text that was compressed, or the very file",
    "concat": "join archives that have the same samples",
    "info": "describe an archive, or list its rejects or overlaps",
    "verify": "check every byte of some archives",
    "salvage": "save the intact blocks of a damaged archive",
    "export-zarr": "write either rendition as a VCF Zarr store",
    "export-parquet": "write fields of either rendition as a Parquet file",
    "report": "write an HTML page on how the lift went and where the bytes are",
}
_PURPOSE = "One small archive that prints a correct VCF in either of two coordinate systems."
_WRITE_ARCHIVES = ("compress", "concat", "salvage")
_TAKE_LISTS = ("compress", "concat", "decompress", "info", "verify")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line and give its exit status.

    Without `argv`, it takes the process and its command line for its own.
    """
    if argv is None:
        if "_ARGCOMPLETE" in os.environ:
            _complete()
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
        return report_failure(error)


def command_parser(name: str) -> Parser:
    """Build one command's parser. Only that command is imported, which keeps the start quick."""
    command = import_module(f"gzdvcf.cli.commands.{name.replace('-', '_')}")
    parser = Parser(f"gzdvcf {name}", COMMANDS[name][0].upper() + COMMANDS[name][1:] + ".", command.__doc__)
    command.add_options(parser)
    parser.set_defaults(run=command.run)
    return parser


def _run(arguments: list[str]) -> int:
    """Run the command that the first argument names, or else answer --help, --version or a mistake."""
    if not arguments or arguments[0] not in COMMANDS:
        listing = "\n".join(f"  {name:<16}{purpose}" for name, purpose in COMMANDS.items())
        parser = Parser("gzdvcf", _PURPOSE, (__doc__ or "").format(commands=listing))
        parser.add_argument("command", metavar="COMMAND", choices=COMMANDS, help="one of those below")
        parser.parse(arguments[:1])
        raise UsageError("the command must come first")
    # Only a list of inputs can have options in its midst, and allowing for that is slow.
    options = command_parser(arguments[0]).parse(arguments[1:], intermixed=arguments[0] in _TAKE_LISTS)
    return options.run(options) or DONE


def _complete() -> None:
    """Tell the shell how the word under its cursor may end, and exit."""
    from argcomplete import autocomplete

    parser = Parser("gzdvcf", _PURPOSE, None)
    commands = parser.add_subparsers(parser_class=argparse.ArgumentParser)
    for name, purpose in COMMANDS.items():
        commands.add_parser(name, help=purpose, parents=[command_parser(name)], add_help=False)
    autocomplete(parser, always_complete_options=False)
