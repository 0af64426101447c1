#!/usr/bin/env bash
# Sets everything up, then makes a small example and takes it through a lift, an edit and back.
set -euo pipefail
cd "$(dirname "$0")/.."

bash tools/setup.sh
PATH="$PWD/.venv/bin:$PATH" exec python -m tools.example "$@"
