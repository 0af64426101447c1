"""A progress bar on standard error, for long work on a terminal."""

import sys
import time
from typing import Any

from gzdvcf.closable import Closable

_QUIET_SECONDS = 0.5


class Progress(Closable):
    """Counts work done, and shows a bar once that has taken a while."""

    def __init__(self, wanted: bool, label: str, total: int | None, unit: str = "B") -> None:
        self._shown = wanted and sys.stderr is not None and sys.stderr.isatty()
        self._options = {"desc": label, "total": total, "unit": unit}
        self._started = time.monotonic()
        self._bar: Any = None
        self.done = 0

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def advance(self, amount: int) -> None:
        self.done += amount
        if self._bar is not None:
            self._bar.update(amount)
        elif self._shown and time.monotonic() - self._started > _QUIET_SECONDS:
            from tqdm import tqdm

            self._bar = tqdm(initial=self.done, unit_scale=True, leave=False, **self._options)
