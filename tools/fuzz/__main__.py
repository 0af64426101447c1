"""Fuzzes each target, and prints the counts of inputs and faults."""

import argparse
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from gzdvcf.engine.machine import usable_cpus
from tools.fuzz.build import ROOT, build
from tools.fuzz.targets import TARGETS

SOUND_OUTCOMES = ["screened", "accepted", "refused"]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m tools.fuzz", description=__doc__)
    parser.add_argument("--target", action="append", choices=TARGETS, help="default: all of them")
    parser.add_argument("--seconds", type=float, default=600, help="for each target (default: 600)")
    parser.add_argument("--inputs", type=int, default=sys.maxsize, help="stop a target after this many")
    parser.add_argument("--jobs", type=int, default=usable_cpus(), help="targets at once (default: the CPUs)")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--unoptimised", action="store_true", help="a quicker build, for a short run")
    parser.add_argument(
        "--folder", type=Path, default=ROOT / "build" / "fuzz", help="for the build and faults"
    )
    return parser.parse_args()


def fuzz(
    name: str, options: argparse.Namespace, environment: dict[str, str], folder: Path
) -> tuple[Counter[str], float]:
    """Counts the outcomes and the seconds. After a crash, a new process goes on with the next seed."""
    outcomes: Counter[str] = Counter()
    folder.mkdir(parents=True, exist_ok=True)
    # Python's own pools would hide an overrun of a short bytes object, but the sanitizer's allocator is slow.
    # A VCF's text lies in buffers, which it guards either way.
    environment = environment | {"PYTHONMALLOC": "pymalloc" if name in ("vcf", "fill") else "malloc"}
    deadline, seed = time.monotonic() + options.seconds, options.seed
    while (seconds := deadline - time.monotonic()) > 0 and (inputs := options.inputs - outcomes.total()) > 0:
        command = [sys.executable, "-m", "tools.fuzz.loop", *map(str, [name, seed, seconds, inputs, folder])]
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, errors="replace")
        outcomes.update(done.stdout.splitlines())
        if done.returncode:
            if not done.stdout:
                sys.exit(f"The target {name} does not start:\n{done.stderr}")
            (folder / "input").replace(folder / f"crash-{seed}.input")
            (folder / f"crash-{seed}.log").write_text(done.stderr)
            outcomes[f"fault crash-{seed}"] += 1
        seed += 1
    return outcomes, time.monotonic() - deadline + options.seconds


def main() -> int:
    options = parse_arguments()
    root = options.folder.resolve()
    environment = build(root / "unoptimised", "-O0") if options.unoptimised else build(root, "-O1")
    headings = "".join(f"{heading:>10}" for heading in ["inputs", *SOUND_OUTCOMES, "faults"])
    print(f"{'target':10}{'seconds':>9}{headings}")
    found, names = 0, options.target or list(TARGETS)
    with ThreadPoolExecutor(options.jobs) as pool:
        runs = pool.map(lambda name: fuzz(name, options, environment, root / "runs" / name), names)
        for name, (outcomes, seconds) in zip(names, runs, strict=True):
            numbers = [
                outcomes.total(),
                *(outcomes.pop(sound, 0) for sound in SOUND_OUTCOMES),
                outcomes.total(),
            ]
            print(f"{name:10}{seconds:9.0f}" + "".join(f"{number:10}" for number in numbers), flush=True)
            for fault, count in outcomes.items():
                print(f"    {count} x {root / 'runs' / name / fault.removeprefix('fault ')}.log", flush=True)
            found += outcomes.total()
    return int(found > 0)


if __name__ == "__main__":
    sys.exit(main())
