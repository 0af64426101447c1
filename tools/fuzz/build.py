"""A copy of the package whose kernels are built with the sanitizers."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
COMPILER = "gcc"
FLAGS = "-g1 -fsanitize=address,undefined -fno-sanitize-recover=all -fsanitize-coverage=trace-pc"
QUICK_ALLOCATION = "detect_leaks=0:malloc_context_size=0:quarantine_size_mb=32"
MOST_MEGABYTES = 2048
"""A small input that makes a kernel ask for more at once is a fault."""


def build(folder: Path, optimisation: str) -> dict[str, str]:
    """Brings the copy in `folder` up to date, and returns the environment that runs it."""
    # Copies keep their times, so only changed kernels are built again, and Cython's output is reused.
    for copied in (folder / "gzdvcf").rglob("*.p[xy]*"):
        if not (ROOT / copied.relative_to(folder)).exists():
            for stale in (
                copied,
                *(copied.parent.glob(f"{copied.stem}.*.so") if copied.suffix == ".pyx" else ()),
            ):
                stale.unlink()
    built = shutil.ignore_patterns("*.so", "__pycache__")
    shutil.copytree(ROOT / "gzdvcf", folder / "gzdvcf", ignore=built, dirs_exist_ok=True)
    for name in ("setup.py", "pyproject.toml", "README.md"):
        shutil.copy2(ROOT / name, folder)
    counter = folder / "coverage.so"
    source = Path(__file__).with_name("coverage.c")
    subprocess.run([COMPILER, "-O2", "-shared", "-fPIC", source, "-o", counter], check=True)
    # setup.py's own flags come after CFLAGS, so only a wrapper can override them.
    wrapper = folder / "cc"
    wrapper.write_text(f'#!/bin/sh\nexec {COMPILER} "$@" {optimisation} {FLAGS}\n')
    wrapper.chmod(0o755)
    subprocess.run(
        [sys.executable, "setup.py", "-q", "build_ext", "--inplace"],
        cwd=folder,
        env=os.environ | {"CC": str(wrapper)},
        stdout=subprocess.DEVNULL,
        check=True,
    )
    runtime = subprocess.check_output([COMPILER, "-print-file-name=libasan.so"], text=True).strip()
    return os.environ | {
        "LD_PRELOAD": f"{runtime} {counter}",
        "ASAN_OPTIONS": f"{QUICK_ALLOCATION}:max_allocation_size_mb={MOST_MEGABYTES}",
        "UBSAN_OPTIONS": "print_stacktrace=1",
        "PYTHONPATH": os.pathsep.join([str(folder), str(ROOT)]),
    }
