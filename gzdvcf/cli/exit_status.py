"""The exit statuses, and how a failure becomes a message and one of them."""

import os
import sys
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from gzdvcf.cli.messages import say
from gzdvcf.errors import GzdvcfError, UsageError

if TYPE_CHECKING:
    from gzdvcf.cli.folders.finding import Found

DONE, FAILED, BAD_USAGE, INTERRUPTED = 0, 1, 2, 130


def report_failure(error: Exception) -> int:
    """Tell the user what went wrong, with no traceback, and give the exit status for it."""
    say(f"gzdvcf: error: {describe_failure(error)}")
    return BAD_USAGE if isinstance(error, UsageError) else FAILED


def describe_failure(error: Exception) -> str:
    if isinstance(error, GzdvcfError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory; lower --threads or --memory"
    if isinstance(error, OSError):
        return f"{os.fsdecode(error.filename)}: {error.strerror}" if error.filename else str(error)
    if sys.flags.dev_mode:
        raise error
    return f"an internal fault, {error!r}. Please report it; PYTHONDEVMODE=1 shows where it lies"


def for_each_input(files: Iterable["Found"], work: Callable[["Found"], None]) -> int:
    """Do the work for every input, though it fails for some, and give the worst exit status."""
    status = DONE
    for file in files:
        try:
            if file.error:
                raise file.error
            work(file)
        except GzdvcfError as error:
            status = max(status, report_failure(error))
    return status
