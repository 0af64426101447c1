"""The fuzzing process. It runs under the sanitizers, which end it at the first fault that they see."""

import ctypes
import faulthandler
import sys
import time
import traceback
import warnings
from pathlib import Path
from random import Random
from unittest.mock import patch

from gzdvcf import GzdvcfWarning
from tools.fuzz.targets import TARGETS

SECONDS_PER_INPUT = 60
FULL_RUN_EVERY = 100
"""One input in so many gets a full run though it passes the screen and takes no new branch."""


def fuzz(name: str, seed: int, seconds: float, most_inputs: int, folder: Path) -> None:
    """Prints a line for each input. Each is left in `folder`/input before it runs, to outlive a crash."""
    warnings.simplefilter("ignore", GzdvcfWarning)
    # A claim of the real limit would take the sanitized decoder minutes, and show nothing new.
    patch("gzdvcf.codecs.packed_text.MAX_MIXED_TEXT_BYTES", 1 << 16).start()
    patch("os.fsync", lambda _: None).start()
    target, rng = TARGETS[name](folder), Random(seed)
    edges = ctypes.c_long.in_dll(ctypes.CDLL(None), "fuzz_edges")
    corpus = target.seeds()
    seeds = len(corpus)
    deadline = time.monotonic() + seconds
    for number in range(most_inputs):
        if time.monotonic() > deadline:
            break
        case = corpus[number] if number < seeds else target.shrink(rng, rng.choice(corpus))
        for _ in range(0 if number < seeds else rng.choice([1, 1, 1, 2, 3, 6])):
            case = target.mutate(rng, case)
        data = target.serialise(case)
        (folder / "input").write_bytes(data)
        known = edges.value
        faulthandler.dump_traceback_later(SECONDS_PER_INPUT, exit=True)
        try:
            is_spared = target.passes_screen(data) and edges.value == known and number % FULL_RUN_EVERY
            outcome = "screened" if is_spared else "accepted" if target.accepts(data) else "refused"
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            kind = f"{type(error).__name__}-{Path(place.filename).stem}-{place.lineno}"
            # Faults that fail one check can have different causes, so each input is kept.
            (folder / f"{kind}-{seed}-{number}.input").write_bytes(data)
            (folder / f"{kind}.log").write_text(traceback.format_exc())
            print("fault", kind, flush=True)
        else:
            print(outcome, flush=True)
            if edges.value > known and number >= seeds:
                corpus.append(case)


if __name__ == "__main__":
    fuzz(sys.argv[1], int(sys.argv[2]), float(sys.argv[3]), int(sys.argv[4]), Path(sys.argv[5]))
