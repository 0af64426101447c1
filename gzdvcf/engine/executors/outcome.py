"""A task's result or exception, in a form that can travel from a worker."""

import pickle
from collections.abc import Callable
from typing import Any, NamedTuple

from gzdvcf.errors import GzdvcfError, WorkerError


class Outcome(NamedTuple):
    """What a task returned, or the exception that it raised."""

    result: Any
    error: Exception | None

    def unwrap(self) -> Any:
        if self.error:
            raise self.error
        return self.result


def attempt(work: Callable[[], object]) -> Outcome:
    """Run the work, and catch any exception as its outcome."""
    try:
        return Outcome(work(), None)
    except Exception as error:
        return Outcome(None, _portable(error))


def _portable(error: Exception) -> Exception:
    """The error in a form that survives pickling.

    Pickling drops the traceback, which is worth keeping only for an error that nobody foresaw.
    """
    if isinstance(error, GzdvcfError):
        return error
    import traceback

    error.add_note("In a worker:\n" + "".join(traceback.format_tb(error.__traceback__)))
    try:
        pickle.loads(pickle.dumps(error))
    except Exception:
        return WorkerError(f"a worker failed: {error!r}")
    return error
