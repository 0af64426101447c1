"""Builds every Cython kernel of the package. All other metadata is in pyproject.toml."""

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
        # The codecs define their arithmetic modulo 2**32, so signed overflow must wrap.
        extra_compile_args=["-O3", "-g0", "-fwrapv", "-fno-strict-aliasing"],
    )
    for source in sorted(Path("gzdvcf").rglob("*.pyx"))
]

setup(
    ext_modules=cythonize(kernels, compiler_directives=DIRECTIVES),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
