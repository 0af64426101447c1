#!/usr/bin/env bash
# Sets everything up, then runs every check and the tests. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."

bash tools/setup.sh arrow crypt4gh dask remote zarr dev
export PATH="$PWD/.venv/bin:$PATH"

# vcztools is kept apart, since its dependencies install a package named "tests", which would hide ours.
# Only the tests need it, so it is installed while the linters run.
if [ ! -e .venv/bin/vcztools ]; then
    python -m venv --without-pip .venv/vcztools
    python -m pip --python .venv/vcztools install --quiet --disable-pip-version-check 'vcztools>=0.2'
    ln -sf ../vcztools/bin/vcztools .venv/bin/vcztools
fi &
installing=$!

stubbed_modules=$(find gzdvcf -name '*.pyi' | sort | sed 's/\.pyi$//; s,/,.,g')
failed=""

# A failed check does not hide the ones after it.
check() {
    echo "== $1"
    "${@:2}" || failed="$failed $1"
}

check lint ruff check .
check format ruff format --check .
check cython-lint cython-lint $(find gzdvcf -name '*.pyx' -o -name '*.pxd')
check mypy mypy
check stubtest python -m mypy.stubtest --concise --ignore-disjoint-bases --mypy-config-file pyproject.toml \
    --allowlist tools/stubtest-allowlist.txt --ignore-unused-allowlist $stubbed_modules
check vcztools wait $installing
check tests python -m pytest --numprocesses auto --maxprocesses 8 --dist loadfile -ra "$@"

if [ -n "$failed" ]; then
    echo "Failed:$failed" >&2
    exit 1
fi
