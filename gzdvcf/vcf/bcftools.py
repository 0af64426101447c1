"""The bcftools that pysam bundles, as a child process.

It takes over the standard streams and may crash on damaged input, so it never runs in the caller's process.
"""

import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from typing import IO

_MESSAGE_LINES = 2
_MESSAGE_BYTES = 400

# pysam keeps bcftools' messages in a temporary file. The child removes its folder, since the parent may be
# killed, and the parent does too, since the child may be.
_PROGRAM = """
import os, shutil, sys, tempfile
tempfile.tempdir, command, *arguments = sys.argv[1:]
try:
    import pysam.bcftools
    getattr(pysam.bcftools, command)(*arguments, catch_stdout=False)
except Exception as error:
    os.write(2, str(error).rpartition("stderr=")[2].encode(errors="replace"))
    sys.exit(1)
finally:
    shutil.rmtree(tempfile.tempdir, ignore_errors=True)
"""


class Bcftools:
    """Arguments name the parent's open files as `descriptor_path` does, and `descriptors` lists those."""

    def __init__(self, arguments: Sequence[str], descriptors: Sequence[int]) -> None:
        self._folder = tempfile.mkdtemp(prefix="gzdvcf-")
        self._messages: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115
        # In a group of its own it is not interrupted by Ctrl-C, which is the parent's to handle.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM, self._folder, *arguments],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=self._messages,
            pass_fds=descriptors,
            process_group=0,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )

    def wait(self) -> str | None:
        """Its last words, if it failed."""
        status = self._process.wait()
        if status == 0:
            return None
        self._messages.seek(0)
        lines = self._messages.read().decode(errors="replace").strip().splitlines()
        words = " ".join(lines[-_MESSAGE_LINES:])[:_MESSAGE_BYTES]
        return words or f"bcftools ended with status {status}"

    def close(self) -> None:
        with contextlib.closing(self._messages):
            self._process.kill()
            self._process.wait()
        shutil.rmtree(self._folder, ignore_errors=True)


def descriptor_path(descriptor: int) -> str:
    return f"/dev/fd/{descriptor}"
