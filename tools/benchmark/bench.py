"""What all tables share: the options, the inputs, and the way that commands are timed."""

import filecmp
import json
import shutil
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from tools.benchmark.inputs.corpus import Sample, find_vcfs, one_of_each_kind
from tools.benchmark.inputs.tiling import Tiling
from tools.benchmark.measure import CommandError, Cost, measure
from tools.benchmark.table import MEGABYTE

GZDVCF = [sys.executable, "-m", "gzdvcf"]
LEVELS = {"--fast": ["--fast"], "default": [], "--best": ["--best"]}
_LONG_ENOUGH_SECONDS = 7
"""A run this long evens out the machine's noise, and is not repeated."""


@dataclass
class Bench:
    folder: Path
    lift_sets: list[Path]
    chains: list[Path]
    timed_files: list[Path]
    work: Path
    tile_megabytes: float
    query_megabytes: float
    records: int
    threads: int
    repeats: int
    print_to_file: bool
    peer_python: str
    _made: dict[Path, None] = field(default_factory=dict)

    @cached_property
    def vcfs(self) -> list[Path]:
        return find_vcfs(self.folder)

    @cached_property
    def timed(self) -> list[Sample]:
        return [Sample.of(path) for path in self.timed_files] or one_of_each_kind(self.vcfs)

    def scratch(self, name: str) -> Path:
        """A free path, which `clear` removes."""
        path = self.work / name
        _remove(path)
        self._made[path] = None
        return path

    def clear(self) -> None:
        while self._made:
            _remove(self._made.popitem()[0])

    def tile(self, sample: Sample, megabytes: float) -> tuple[Tiling, Path, Path]:
        """The tiling, its text and its BGZF."""
        say(f"tiling {sample.name} to {megabytes:g} MB")
        tiling, text = Tiling(sample.path, int(megabytes * MEGABYTE)), self.scratch("tiled.vcf")
        tiling.write(text)
        return tiling, text, self.bgzip(text)

    def bgzip(self, text: Path) -> Path:
        packed = self.scratch(text.name + ".gz")
        measure(["bgzip", "-@", self.threads, "-c", text], packed)
        return packed

    def time(
        self,
        command: Sequence[object],
        output: Path | None = None,
        open_files: int | None = None,
        makes: Path | None = None,
    ) -> Cost:
        """The quickest of the repeats. `makes` is removed before each."""
        say("  " + " ".join(Path(str(word)).name[:40].strip().partition("\n")[0] for word in command))
        output = output or (self.scratch("printed") if self.print_to_file else None)
        costs = []
        for _ in range(self.repeats):
            if makes:
                _remove(makes)
            costs.append(measure(command, output, open_files))
            if costs[0].seconds > _LONG_ENOUGH_SECONDS:
                break
        return min(costs)

    def peer(
        self, command: Sequence[object], output: Path | None = None, makes: Path | None = None
    ) -> Cost | None:
        """None if the peer is not installed, or fails on this file."""
        try:
            return self.time(command, output, makes=makes)
        except (CommandError, FileNotFoundError) as error:
            say(f"  no result: {str(error).splitlines()[-1]}")
            return None

    def once(self, command: Sequence[object], output: Path | None = None) -> bool:
        """Run a peer without timing it, and tell whether it worked."""
        try:
            measure(command, output)
        except (CommandError, FileNotFoundError):
            return False
        return True

    def ours(self, *arguments: object, threads: int | None = None, open_files: int | None = None) -> Cost:
        makes = arguments[arguments.index("-o") + 1] if "-o" in arguments else None
        command = self.command(*arguments, threads=threads)
        return self.time(command, None, open_files, Path(str(makes)) if makes else None)

    def command(self, *arguments: object, threads: int | None = None) -> list[object]:
        return [*GZDVCF, *arguments, "-q", "-@", threads or self.threads]

    def in_turns(self, commands: Sequence[Sequence[object]], rounds: int) -> list[Cost | None]:
        """The quickest run of each command. They take turns, so that a busy spell slows them all.

        A peer that is missing or fails has None.
        """
        runs: list[list[Cost | None]] = [[] for _ in commands]
        once = replace(self, repeats=1)
        for _ in range(rounds):
            for command, costs in zip(commands, runs, strict=True):
                if all(costs):
                    costs.append(
                        once.time(command) if command[: len(GZDVCF)] == GZDVCF else once.peer(command)
                    )
        return [min(filter(None, costs), default=None) for costs in runs]

    def check_round_trip(self, archive: Path, text: Path, *options: object) -> None:
        """Fails the table if the archive does not return its input."""
        returned = self.scratch("returned.vcf")
        measure([*GZDVCF, "decompress", archive, "-o", "-", "-@", self.threads, *options], returned)
        if not filecmp.cmp(returned, text, shallow=False):
            raise CommandError(f"{archive} does not return {text} byte for byte")
        returned.unlink()


def info(archive: Path) -> Any:
    return json.loads(subprocess.check_output([*GZDVCF, "info", "--json", archive]))


def lifted_records(archive: Path) -> int:
    return sum(count for status, count in info(archive)["statuses"].items() if status.startswith("Ok"))


def seconds(cost: Cost | None) -> float | None:
    return cost and cost.seconds


def size(path: Path) -> int:
    return path.stat().st_size


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)
