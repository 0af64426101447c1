"""The parser of a command line, with help that fits the terminal and hints for mistyped words.

Every run builds a parser, so what only help or a mistake needs is imported when it is needed.
"""

import argparse
import re
from collections.abc import Sequence
from functools import partial
from typing import NoReturn

from gzdvcf.errors import UsageError
from gzdvcf.version import __version__


class Parser(argparse.ArgumentParser):
    """Parses the arguments of one command, or the name of a command.

    `docstring` supplies the help's first and last lines: its second paragraph is the usage, and the
    paragraphs after that end the help. Abbreviations are refused, since a later option could change what
    one means.
    """

    def __init__(self, prog: str, description: str, docstring: str | None) -> None:
        usage, _, self.ending = (docstring or "").partition("\n\nusage: ")[2].partition("\n\n")
        # With no width, argparse would import shutil, and with another formatter textwrap for --version.
        formatter = partial(argparse.RawDescriptionHelpFormatter, width=80)
        super().__init__(prog, usage or None, description, formatter_class=formatter, allow_abbrev=False)
        self.add_argument("--version", action="version", version=f"gzdvcf {__version__}")

    def parse(self, arguments: Sequence[str], *, intermixed: bool = False) -> argparse.Namespace:
        """Give the options, or raise a `UsageError` with a hint. `intermixed` allows options among inputs."""
        try:
            return self.parse_intermixed_args(arguments) if intermixed else self.parse_args(arguments)
        except UsageError as error:
            raise UsageError(f"{error}\n{self._hint(arguments)}Run `{self.prog} --help` for usage.") from None

    def error(self, message: str) -> NoReturn:
        """Raise a mistake, where argparse would print it and exit."""
        raise UsageError(message)

    def format_help(self) -> str:
        """Lay out the help at the terminal's width."""
        from shutil import get_terminal_size

        width = max(get_terminal_size().columns - 2, 20)
        self.formatter_class = partial(argparse.HelpFormatter, max_help_position=30, width=width)
        return "\n".join([super().format_help(), *(_wrap(line, width) for line in self.ending.split("\n"))])

    def _hint(self, arguments: Sequence[str]) -> str:
        """Name the option or command that the first mistyped word resembles, if there is one."""
        from difflib import get_close_matches

        commands = [name for action in self._get_positional_actions() for name in action.choices or ()]
        known = [*self._option_string_actions, *commands]
        # Dashes would make any two options look alike, and a single letter is too little to go by.
        by_stem = {name.lstrip("-"): name for name in known if len(name) > 2}
        for word in (argument.partition("=")[0] for argument in arguments):
            is_unknown = word not in known and (word.startswith("-") or commands)
            if is_unknown and (close := get_close_matches(word.lstrip("-"), by_stem, n=1)):
                return f"Did you mean `{by_stem[close[0]]}`? "
        return ""


def _wrap(line: str, width: int) -> str:
    """Fold a line of the help's ending: an example so that a shell still takes it, a row under its text."""
    from textwrap import wrap

    fold = partial(wrap, line, break_long_words=False, break_on_hyphens=False)
    if line.startswith("    gzdvcf "):
        return " \\\n".join(fold(width - 2, subsequent_indent=" " * 8))
    margin = len(line) - len(re.sub(r"^ *(\S+  +)?", "", line))
    return "\n".join(fold(width, subsequent_indent=" " * margin))
