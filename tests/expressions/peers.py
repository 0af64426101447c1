"""Two releases of bcftools: the system's, and the one that pysam bundles. Each has its own faults."""

import json
import subprocess
import sys

# Each command has a process of its own, since bcftools ends the one that it runs in at a mistake.
_BUNDLED = """
import json, os, sys
import pysam.bcftools
for command, output, *arguments in json.load(sys.stdin):
    if not (child := os.fork()):
        getattr(pysam.bcftools, command)("-o", output + ".part", *arguments, catch_stdout=False)
        os.rename(output + ".part", output)
        os._exit(0)
    os.waitpid(child, 0)
"""


def answers(commands, folder):
    """For each command, what those of the two printed that did not fail."""
    outputs = [folder / f"answer{number}" for number in range(len(commands))]
    jobs = [[command, str(output), *rest] for (command, *rest), output in zip(commands, outputs, strict=True)]
    subprocess.run(
        [sys.executable, "-c", _BUNDLED], input=json.dumps(jobs), text=True, capture_output=True, check=True
    )
    found = []
    for command, output in zip(commands, outputs, strict=True):
        done = subprocess.run(["bcftools", *command], capture_output=True)
        found.append(
            [done.stdout] * (done.returncode == 0) + ([output.read_bytes()] if output.exists() else [])
        )
        output.unlink(missing_ok=True)
    return found
