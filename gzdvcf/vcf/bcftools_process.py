"""The bcftools that pysam bundles, as a filter in a child process.

It takes over the standard streams and may crash on damaged input, so it never runs in the caller's process.
"""

import os
import select
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Generator, Iterable, Sequence
from contextlib import ExitStack, suppress
from typing import IO, TYPE_CHECKING

from gzdvcf.errors import WorkerError
from gzdvcf.limits import MIB

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_MESSAGE_CHARACTERS = 300

# pysam keeps bcftools' messages in a temporary file. The child removes its folder, since the parent may be
# killed, and the parent does too, since the child may be.
_PROGRAM = """
import os, shutil, sys, tempfile
tempfile.tempdir, command, *arguments = sys.argv[1:]
try:
    import pysam.bcftools
    output = f"/dev/fd/{os.dup(1)}"
    getattr(pysam.bcftools, command)("-o", output, *arguments, catch_stdout=False)
except Exception as error:
    os.write(2, str(getattr(error, "value", error)).rpartition("stderr=")[2].encode(errors="replace"))
    sys.exit(1)
finally:
    shutil.rmtree(tempfile.tempdir, ignore_errors=True)
"""


class BcftoolsError(Exception):
    """bcftools failed. The message is its own, for the caller to put in context."""


def run_bcftools(
    arguments: Sequence[str], source: "Iterable[ReadableBuffer] | int"
) -> Generator[bytes, None, None]:
    """The output of a command whose input is these chunks, or the file that is open as this descriptor."""
    with ExitStack() as cleanup:
        folder = tempfile.mkdtemp(prefix="gzdvcf-")
        cleanup.callback(shutil.rmtree, folder, ignore_errors=True)
        messages = cleanup.enter_context(tempfile.TemporaryFile())
        # In a group of its own it is not interrupted by Ctrl-C, which is the parent's to handle.
        child = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM, folder, *arguments, "/dev/fd/0"],
            bufsize=0,
            stdin=source if isinstance(source, int) else subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=messages,
            process_group=0,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(str(path) for path in sys.path if path)},
        )
        cleanup.enter_context(child)
        cleanup.callback(child.kill)
        assert child.stdout
        if child.stdin and not isinstance(source, int):
            with child.stdin, suppress(BrokenPipeError):
                yield from _feed(source, child.stdin.fileno(), child.stdout.fileno())
        while output := child.stdout.read(MIB):
            yield output
        if (status := child.wait()) == -signal.SIGKILL:
            raise WorkerError("the bcftools process was killed, most likely for lack of memory")
        if status:
            raise BcftoolsError(_complaint(messages) or f"bcftools ended with status {status}")


def _feed(chunks: Iterable["ReadableBuffer"], feed: int, output: int) -> Generator[bytes, None, None]:
    """Write the chunks while taking what the child has ready, since either pipe may fill."""
    os.set_blocking(feed, False)
    ready = select.poll()
    ready.register(feed, select.POLLOUT)
    ready.register(output, select.POLLIN)
    for chunk in chunks:
        with memoryview(chunk) as view:
            done = 0
            while done < len(view):
                for descriptor, _ in ready.poll():
                    if descriptor == feed:
                        with suppress(BlockingIOError):
                            done += os.write(feed, view[done:])
                    elif taken := os.read(output, MIB):
                        yield taken
                    else:
                        return


def _complaint(messages: IO[bytes]) -> str:
    """The cause of a failure, from the last of the child's messages.

    htslib names the cause. bcftools then names the file, by a name that means nothing to the user.
    """
    messages.seek(0)
    lines = messages.read().decode(errors="replace").strip().splitlines()
    causes = [line.partition("] ")[2] or line for line in lines if "/dev/fd/" not in line]
    return "; ".join(causes[-2:])[:_MESSAGE_CHARACTERS].rstrip(".")
