import os
import re
import subprocess
import sys
from pathlib import Path

import gzdvcf
from tools.example.maker import make_example

ROOT = Path(gzdvcf.__file__).parents[1]


def test_the_commands_of_the_guide_run_without_a_warning(tmp_path):
    make_example(tmp_path)
    commands = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/guide.md").read_text(), re.DOTALL)
    script = "".join(['gzdvcf() { "$PYTHON" -m gzdvcf "$@"; }\n', *commands])
    environment = {**os.environ, "PYTHON": sys.executable, "PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        ["sh", "-ec", script], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert "warning" not in done.stderr
    assert "and lost none" in done.stderr
