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

from gzdvcf.errors import WorkerError, warn
from gzdvcf.limits import MIB

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_MESSAGE_CHARACTERS = 200
_MOST_WARNINGS = 10

# pysam keeps bcftools' messages in a temporary file. The child removes its folder, since the parent may be
# killed, and the parent does too, since the child may be.
_PROGRAM = """
import os, shutil, sys, tempfile
tempfile.tempdir, command, *arguments = sys.argv[1:]
try:
    import pysam.bcftools
    output = f"/dev/fd/{os.dup(1)}"
    run = getattr(pysam.bcftools, command)
    run("-o", output, *arguments, catch_stdout=False)
    os.write(2, "".join(run.get_messages() or "").encode(errors="replace"))
except Exception as error:
    os.write(2, str(getattr(error, "value", error)).rpartition("stderr=")[2].encode(errors="replace"))
    sys.exit(1)
finally:
    shutil.rmtree(tempfile.tempdir, ignore_errors=True)
"""


class BcftoolsError(Exception):
    """bcftools failed. The message is its own, for the caller to put in context."""


def run_bcftools(
    arguments: Sequence[str], source: "Iterable[ReadableBuffer] | int", name: str
) -> Generator[bytes, None, None]:
    """The output of a command whose input is these chunks, or the file that is open as this descriptor.

    Its warnings are passed on as about the file with that name.
    """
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
        said = _read_messages(messages)
        if status:
            raise BcftoolsError("; ".join(said[-2:]) or f"bcftools ended with status {status}")
        for message in said[:_MOST_WARNINGS]:
            warn(f"{name}: htslib says: {message}")
        if len(said) > _MOST_WARNINGS:
            warn(f"{name}: htslib has {len(said) - _MOST_WARNINGS:,} more warnings")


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


def _read_messages(messages: IO[bytes]) -> list[str]:
    """The child's distinct messages, of which the last give the cause of a failure.

    htslib names the cause. bcftools then names the file, by a name that means nothing to the user.
    """
    messages.seek(0)
    lines = (line.decode(errors="replace").strip() for line in messages)
    causes = (line.partition("] ")[2] or line for line in lines if line and "/dev/fd/" not in line)
    return list(dict.fromkeys(cause[:_MESSAGE_CHARACTERS].rstrip(".") for cause in causes))
