"""What a command may do since the process is its own: handle signals, and start and end in a hurry."""

import argparse
import atexit
import gc
import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress

from gzdvcf.engine.executors.processes.huge_pages import tune_heap

_ALLOCATIONS_PER_COLLECTION = 30_000


def run_as_process(command: Callable[[], int]) -> int:
    """Set up the process for one command, run it, and give its exit status."""
    for number in (signal.SIGTERM, signal.SIGHUP):
        # Under nohup it is ignored, and must stay so.
        if signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, lambda number, _: sys.exit(128 + number))
    # Much of a short run would go to looking for garbage among the modules, and for translations of argparse.
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    vars(argparse)["_"] = lambda message: message
    tune_heap()
    status = None

    @atexit.register
    def leave() -> None:
        """End the process after every library's exit handler, sparing Python taking each module apart."""
        if status is not None:
            for stream in filter(None, (sys.stdout, sys.stderr)):
                with suppress(OSError, ValueError):
                    stream.flush()
            os._exit(status)

    status = command()
    return status
