"""What a target is. It may refuse an input with one of the package's errors; anything else is a fault."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from random import Random
from typing import Any

import msgpack

import gzdvcf
from tools.fuzz.arrays import read_every_field
from tools.fuzz.samples import Samples

_EXTREME_NUMBER = re.compile(rb"[0-9.][eE][-+]?[0-9]|[0-9]{28}")
"""The field widths may miss these, and no float holds some."""


def try_each(*reads: Callable[[], object]) -> None:
    """One way of reading may be refused where the next goes further."""
    for read in reads:
        with suppress(gzdvcf.GzdvcfError):
            read()


class Target(ABC):
    def __init__(self, folder: Path) -> None:
        self.samples = Samples(folder)

    @abstractmethod
    def seeds(self) -> list[Any]: ...

    @abstractmethod
    def mutate(self, rng: Random, case: Any) -> Any: ...

    @abstractmethod
    def run(self, data: bytes) -> None: ...

    def shrink(self, rng: Random, case: Any) -> Any:
        """The case, or a part of it that is quicker to run, to be mutated."""
        return case

    def passes_screen(self, data: bytes) -> bool:
        """Whether a quick look finds nothing amiss, so that the input may be spared a full run."""
        return False

    def serialise(self, case: Any) -> bytes:
        return case if isinstance(case, bytes) else msgpack.packb(case)

    def accepts(self, data: bytes) -> bool:
        try:
            self.run(data)
        except gzdvcf.GzdvcfError:
            return False
        return True

    def check_laws(self, text: bytes) -> None:
        """The archive that was just made gives its text back, and so do archives of its renditions."""
        samples = self.samples
        try:
            with gzdvcf.open(samples.archive, threads=1) as archive:
                assert samples.printed(archive, None) == text, "the first law"
                lost = read_every_field(archive.select(luft=archive.is_dual and len(text) % 3 > 0))
                assert not lost or _EXTREME_NUMBER.search(text), f"the field widths: {lost}"
                if not archive.is_dual:
                    return
                renditions = [samples.printed(archive, luft) for luft in (False, True)]
            luft = len(text) % 2 == 0
            with gzdvcf.open(samples.compress(renditions[luft]), threads=1) as archive:
                assert samples.printed(archive, luft) == renditions[luft], "the second law"
                other = samples.printed(archive, not luft)
                assert sorted(other.split(b"\n")) == sorted(renditions[not luft].split(b"\n")), (
                    "the third law"
                )
        except gzdvcf.GzdvcfError as error:
            raise AssertionError("its own output was refused") from error
