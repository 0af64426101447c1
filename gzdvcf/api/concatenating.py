"""Joining archives."""

import os
from collections.abc import Iterable
from contextlib import ExitStack

from gzdvcf.api.arguments import Path, as_paths
from gzdvcf.api.summary import Summary, summary_of
from gzdvcf.engine.budget import Workers
from gzdvcf.engine.reading.session import open_session
from gzdvcf.engine.writing.archive_output import derived_archive
from gzdvcf.engine.writing.concatenation import concatenate
from gzdvcf.errors import UsageError
from gzdvcf.files.secrecy import Secrecy


def concat(
    paths: Iterable[Path],
    output: Path,
    *,
    key: Path | None = None,
    encrypt_to: Path | Iterable[Path] | None = None,
    force: bool = False,
    threads: int | None = None,
    memory: int | str | None = None,
    progress: bool = False,
) -> Summary:
    """Join archives that have the same samples into one, as `gzdvcf concat` does.

    Args:
        paths: The archives, in order: paths or URLs.
        output: The new archive's path, or `-` for standard output.
        key: The file of a secret Crypt4GH key, for inputs that are encrypted.
        encrypt_to: Public keys to encrypt to. If an input is encrypted, the default is that of `key`.
        force: Replace the output if it exists.
        threads: How many workers to use, if blocks cannot be copied. By default, one for each usable CPU.
        memory: A bound on the blocks in flight and on sorting, in bytes or as in "2G".
        progress: Show a bar on standard error, if that is a terminal.
    """
    locations = [] if isinstance(paths, str | os.PathLike) else [os.fspath(path) for path in paths]
    if not locations:
        raise UsageError("paths is a list of the archives to join")
    if locations.count("-") > 1:
        raise UsageError("only one of the archives can be standard input")
    secrecy = Secrecy(key, as_paths(encrypt_to))
    with ExitStack() as resources:
        workers = resources.enter_context(Workers(threads, memory, None, secrecy))
        archives = [resources.enter_context(open_session(location, workers)) for location in locations]
        joined = resources.enter_context(derived_archive(output, force, locations, secrecy))
        index = concatenate(archives, joined.sink, workers, progress)
    return summary_of(os.fspath(output), index, joined.size)
