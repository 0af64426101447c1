#!/usr/bin/env bash
# Sets everything up, then runs every check and the tests. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."

bash tools/setup.sh dask remote zarr dev
export PATH="$PWD/.venv/bin:$PATH"

kernels=$(find gzdvcf -name '*.pyx' | sort)
failed=""

# A failed check does not hide the ones after it.
check() {
    echo "== $1"
    "${@:2}" || failed="$failed $1"
}

check lint ruff check .
check format ruff format --check .
check cython-lint cython-lint $kernels $(find gzdvcf -name '*.pxd')
check mypy mypy
check stubtest python -m mypy.stubtest --concise --ignore-disjoint-bases \
    --allowlist tools/stubtest-allowlist.txt --ignore-unused-allowlist $(echo "$kernels" | sed 's/\.pyx$//; s,/,.,g')
check tests python -m pytest --numprocesses auto --maxprocesses 8 --dist loadfile -ra "$@"

if [ -n "$failed" ]; then
    echo "Failed:$failed" >&2
    exit 1
fi
