"""Builds every Cython kernel of the package. All other metadata is in pyproject.toml."""

import multiprocessing
import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "initializedcheck": False,
    # stubtest would report the members that these two add.
    "autotestdict": False,
    "auto_pickle": False,
}
HEADERS = [str(path) for path in sorted(Path("gzdvcf").rglob("*.h"))]

kernels = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        include_dirs=["."],
        depends=HEADERS,
        # The codecs define their arithmetic modulo 2**32, so signed overflow must wrap. Fused
        # multiplications would round the encoder's estimates otherwise, on the processors that have them.
        extra_compile_args=["-O3", "-g0", "-fwrapv", "-fno-strict-aliasing", "-ffp-contract=off"],
    )
    for source in sorted(Path("gzdvcf").rglob("*.pyx"))
]

# One copy of Cython's typed memoryviews. In every kernel they would be most of its size and build time.
runtime = Extension("gzdvcf._cython_runtime", ["gzdvcf/_cython_runtime.c"], extra_compile_args=["-g0"])

# With any start method but fork, Cython's workers would run this file again.
can_fork = multiprocessing.get_start_method() == "fork"

setup(
    ext_modules=cythonize(
        [runtime, *kernels],
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=runtime.name,
        nthreads=os.cpu_count() if can_fork else 0,
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
