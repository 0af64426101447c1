"""Text for people: messages on standard error, and reports on standard output."""

import sys
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING

from gzdvcf.phrasing import spell_count, spell_size

if TYPE_CHECKING:
    from gzdvcf.api.summary import Summary

_LINES_PER_WRITE = 4096
# A name or value from a file must not be able to steer the terminal.
_ESCAPES = {code: f"\\x{code:02x}" for code in (*range(0x20), *range(0x7F, 0xA0)) if chr(code) not in "\t\n"}


def say(message: str) -> None:
    """Print a message on standard error, if that is still open."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(message.translate(_ESCAPES), file=sys.stderr, flush=True)


def show(lines: Iterable[str]) -> None:
    """Print a report on standard output."""
    from gzdvcf.buffers.utf8 import to_bytes
    from gzdvcf.files.atomic_file import AtomicFile

    lines = iter(lines)
    with AtomicFile("-") as output:
        while batch := list(islice(lines, _LINES_PER_WRITE)):
            output.write(to_bytes("\n".join([*batch, ""]).translate(_ESCAPES)))


def plain_count(count: int, noun: str) -> str:
    """Spell a count and its noun with no thousands separators, so that scripts can read it."""
    return spell_count(count, noun).replace(",", "")


def describe_size(summary: "Summary") -> str:
    """Sum up a new archive in a line."""
    return (
        f"{'standard output' if summary.output == '-' else summary.output}: "
        f"{plain_count(summary.records, 'record')}, {spell_size(summary.text_bytes)} of text "
        f"in {spell_size(summary.archive_bytes)}, ratio {summary.ratio:.1f}"
    )


def share_table(counts: Iterable[tuple[str, int]], total: int) -> list[str]:
    """Lay out named counts as rows, each with its percentage of the total."""
    rows = list(counts)
    width = max((len(name) for name, _ in rows), default=0)
    return [f"  {name:<{width}}  {count:>12}  {count / max(total, 1):>6.1%}" for name, count in rows]
