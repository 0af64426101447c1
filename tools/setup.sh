#!/usr/bin/env bash
# Makes .venv in the checkout, and builds and installs gzdvcf in it. What is up to date is not done again.
# Usage: tools/setup.sh [EXTRA...]      PYTHON names the interpreter, if the first one found will not do.
set -euo pipefail
cd "$(dirname "$0")/.."

fail() {
    echo "$1" >&2
    exit 1
}

find_python() {
    for python in ${PYTHON:-python3 python3.14 python3.13 python3.12 python3.11 python}; do
        if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            return
        fi
    done
    fail "gzdvcf needs Python 3.11 or later. Install it, or name it: PYTHON=/path/to/python3"
}

changed_since() {
    [ ! -e "$1" ] || [ -n "$(find "${@:2}" -newer "$1")" ]
}

pip_install() {
    .venv/bin/python -m pip install --quiet --disable-pip-version-check "$@"
}

if ! .venv/bin/python -c 'import pip' 2>/dev/null; then
    find_python
    "$python" -m venv --clear .venv || fail "Cannot make .venv. On Debian or Ubuntu, install python3-venv."
fi

if changed_since .venv/built pyproject.toml setup.py gzdvcf \
    '(' -name pyproject.toml -o -name setup.py -o -name '*.pyx' -o -name '*.pxd' -o -name '*.h' ')'; then
    echo "Installing gzdvcf in .venv. Compiling its kernels takes a few minutes." >&2
    pip_install --editable . ||
        fail "The build needs a C compiler and Python's headers. On Debian or Ubuntu: gcc and python3-dev."
    touch .venv/built
fi

# pip does this for an ordinary install. Under PYTHONDONTWRITEBYTECODE every start would otherwise pay for it.
.venv/bin/python -m compileall -q gzdvcf

# Asking pip for ".[extra]" would compile the kernels again.
for extra in "$@"; do
    if changed_since ".venv/extra-$extra" pyproject.toml; then
        echo "Installing the packages of the extra '$extra'." >&2
        .venv/bin/python - "$extra" >.venv/requirements.txt <<'PYTHON'
import sys, tomllib
with open("pyproject.toml", "rb") as file:
    print(*tomllib.load(file)["project"]["optional-dependencies"][sys.argv[1]], sep="\n")
PYTHON
        pip_install --requirement .venv/requirements.txt
        touch ".venv/extra-$extra"
    fi
done
