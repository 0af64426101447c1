"""Keeps the cores busy on many files: a small one gets a worker to itself, and a large one gets them all."""

import gc
import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import groupby

from gzdvcf.cli.folders.finding import Found
from gzdvcf.engine.budget import Workers
from gzdvcf.engine.executors.outcome import Outcome, attempt
from gzdvcf.errors import GzdvcfWarning, warn
from gzdvcf.limits import MIB

Work = Callable[[Found, bool], object]
"""Told whether it is alone in a worker. It must pickle."""

_MOST_SMALL_BYTES = 16 * MIB


def share_out(work: Work, files: Sequence[Found], workers: Workers | None) -> Iterator[Outcome]:
    """The outcome for each file, in order. Without workers, all are done here."""
    sizes = {file: _size(file.path) for file in files} if workers and workers.threads > 1 else {}
    most = min(sum(filter(None, sizes.values())) // workers.threads, _MOST_SMALL_BYTES) if workers else 0

    def is_small(file: Found) -> bool:
        return (size := sizes.get(file)) is not None and size <= most

    for are_small, group in groupby(files, is_small):
        run = list(group)
        if workers and are_small and len(run) > 1:
            workers.block_bytes = _MOST_SMALL_BYTES
            for outcome, messages in workers.map(_alone, work, run):
                for message in messages:
                    warn(message)
                yield outcome
        else:
            yield from (_attempt(work, file, False) for file in run)


def _attempt(work: Work, file: Found, is_alone: bool) -> Outcome:
    outcome = Outcome(None, file.error) if file.error else attempt(lambda: work(file, is_alone))
    # Collections are made rare for the sake of one long job, but each file leaves buffers in cycles.
    gc.collect(1)
    return outcome


def _alone(work: Work, file: Found) -> tuple[Outcome, list[str]]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", GzdvcfWarning)
        return _attempt(work, file, True), [str(warning.message) for warning in caught]


def _size(path: str) -> int | None:
    """None unless it is a file that a worker can open by that name."""
    with suppress(OSError):
        if path != "-" and not path.startswith(("/dev/", "/proc/")) and os.path.isfile(path):
            return os.path.getsize(path)
    return None
