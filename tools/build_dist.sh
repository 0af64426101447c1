#!/usr/bin/env bash
# Builds the sdist, and from it a manylinux wheel, tries the wheel where no compiler can be found, and only
# then puts both in dist/. For Linux.
# Usage: tools/build_dist.sh      PYTHON names the interpreter that the wheel is for (default: python3).
set -euo pipefail
cd "$(dirname "$0")/.."
checkout=$PWD

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

echo "== Building the sdist, and a wheel from it"
"${PYTHON:-python3}" -m venv "$work/builder"
export PATH="$work/builder/bin:$PATH" PIP_DISABLE_PIP_VERSION_CHECK=1
pip install --quiet auditwheel build patchelf
# setuptools would add every file that an earlier build listed there.
rm -f gzdvcf.egg-info/SOURCES.txt
python -m build --outdir "$work/built" >"$work/log" 2>&1 || {
    cat "$work/log" >&2
    exit 1
}
auditwheel repair --wheel-dir "$work/repaired" "$work"/built/*.whl

echo "== Trying the wheel in a clean environment"
python -m venv "$work/user"
cd "$work"
PATH="$work/user/bin" pip install --quiet --only-binary :all: repaired/*.whl
PATH="$work/user/bin" python -I "$checkout/tools/try_wheel.py" --without-compiler

mkdir -p "$checkout/dist"
cp -v built/*.tar.gz repaired/*.whl "$checkout/dist"
