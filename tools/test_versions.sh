#!/usr/bin/env bash
# Runs the tests on Python 3.12, on 3.13, and on 3.11 with every requirement at its lower bound.
# Usage: tools/test_versions.sh [PYTEST_ARGUMENT...]      RUNS="3.13 lowest" picks some of the runs.
# Each run has its own copy of the checkout in build/versions, and rebuilds it only if a kernel has changed.
set -euo pipefail
cd "$(dirname "$0")/.."

# Times are kept, since they tell tools/setup.sh what is up to date.
copy_checkout() {
    mkdir -p "$1"
    find "$1" -name .venv -prune -o -type f ! -name '*.so' ! -name '*.c' -exec rm {} +
    git ls-files --cached --others --exclude-standard | while read -r file; do
        [ ! -e "$file" ] || echo "$file"
    done | tar -cf - -T - | tar -xf - -C "$1"
}

# bio2zarr is left out, and its test skips, since it needs later releases of NumPy and Zarr than gzdvcf does.
pin_lower_bounds() {
    sed -e '/^requires-python/!s/>=/==/g' -e 's/"bio2zarr[^"]*",//' pyproject.toml >"$1/pyproject.toml"
    touch -r pyproject.toml "$1/pyproject.toml"
}

failed=""
for run in ${RUNS:-3.12 3.13 lowest}; do
    echo "== $run"
    copy="build/versions/$run"
    version=${run/lowest/3.11}
    copy_checkout "$copy"
    [ "$run" != lowest ] || pin_lower_bounds "$copy"
    (
        cd "$copy" &&
            # pyenv runs only a version that has been selected.
            PYENV_VERSION=$version PYTHON=python$version bash tools/setup.sh arrow crypt4gh dask remote zarr dev &&
            PATH="$PWD/.venv/bin:$PATH" python -m pytest --numprocesses auto --maxprocesses 8 --dist loadfile "$@"
    ) || failed="$failed $run"
done

if [ -n "$failed" ]; then
    echo "Failed:$failed" >&2
    exit 1
fi
