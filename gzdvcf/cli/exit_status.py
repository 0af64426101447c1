"""The exit statuses, and how a failure becomes a message and one of them."""

import os
import sys
from collections.abc import Callable, Iterable

from gzdvcf.cli.messages import say
from gzdvcf.errors import GzdvcfError, UsageError

DONE, FAILED, BAD_USAGE, INTERRUPTED = 0, 1, 2, 130


def report_failure(error: Exception) -> int:
    """Tell the user what went wrong, with no traceback, and give the exit status for it."""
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


def for_each_input(paths: Iterable[str], work: Callable[[str], None]) -> int:
    """Do the work for every input, though it fails for some, and give the worst exit status."""
    status = DONE
    for path in paths:
        try:
            work(path)
        except GzdvcfError as error:
            status = max(status, report_failure(error))
    return status
