"""A store's folder, which appears whole or not at all."""

import os
import shutil
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

from gzdvcf.errors import OutputError, UsageError
from gzdvcf.files.access import Access
from gzdvcf.files.atomic_file import already_exists, hidden_name, sync_folder, writing

_SIGNS_OF_A_STORE = {".zgroup", "zarr.json"}
_SYNCS_AT_ONCE = 16


@contextmanager
def atomic_folder(name: str, force: bool, inputs: Sequence[str], side_files: Sequence[str]) -> Iterator[str]:
    """Gives a hidden folder beside it, which is synced and renamed if the block ends without an error.

    `inputs` and `side_files` are as for an `AtomicFile`.
    """
    if name in ("", "-") or "://" in name:
        raise UsageError(f"a store is a folder on a file system, so {name!r} cannot be one; give a path")
    target = os.path.realpath(name)
    sources = [os.path.realpath(path) for path in (*inputs, *side_files)]
    access = Access(inputs)
    folder = hidden_name(target)
    try:
        with writing(name):
            _check_replaceable(name, target, force, sources)
            os.mkdir(folder, access.mode(is_folder=True))
            access.apply(folder, name)
        yield folder
        with writing(name):
            for at, folders, files in os.walk(folder):
                for entry in (*folders, *files):
                    access.apply(os.path.join(at, entry))
            _sync_tree(folder)
            _check_replaceable(name, target, force, sources)
            _publish(folder, target)
    finally:
        _discard(folder)


def _check_replaceable(name: str, target: str, force: bool, sources: Iterable[str]) -> None:
    """Raise unless the target is absent, or is a store or an empty folder that may be replaced."""
    if not os.path.lexists(target):
        return
    if any(os.path.commonpath([source, target]) == target for source in sources):
        raise OutputError(f"{name}: it is or holds an input, so it is never replaced. Choose another name.")
    if not force:
        raise already_exists(name)
    entries = os.listdir(target) if os.path.isdir(target) else None
    if entries is None or (entries and _SIGNS_OF_A_STORE.isdisjoint(entries)):
        raise OutputError(
            f"{name}: it is not a Zarr store, so --force does not replace it. Choose another name."
        )


def _sync_tree(top: str) -> None:
    """Sync every file and folder under `top`, many at a time.

    Syncs that run together share the file system's commits, and a store may have thousands of files.
    The folders come last, and their syncs empty the drive's cache for the files too.
    """
    with ThreadPoolExecutor(_SYNCS_AT_ONCE) as threads:
        tree = list(os.walk(top))
        list(threads.map(_sync_files, [[os.path.join(at, name) for name in names] for at, _, names in tree]))
        list(threads.map(sync_folder, [at for at, _, _ in tree]))


def _sync_files(paths: Iterable[str]) -> None:
    for path in paths:
        with open(path, "rb", buffering=0) as file:
            os.fsync(file.fileno())


def _publish(folder: str, target: str) -> None:
    """Put the folder in the target's place. What stood there is removed, or put back on failure."""
    earlier = hidden_name(target)
    with suppress(FileNotFoundError):
        os.rename(target, earlier)
    try:
        os.rename(folder, target)
    except BaseException:
        with suppress(FileNotFoundError):
            os.rename(earlier, target)
        raise
    sync_folder(os.path.dirname(target))
    _discard(earlier)


def _discard(folder: str) -> None:
    # Under another name, it gets no more chunks from workers that have yet to stop.
    doomed = hidden_name(folder)
    with suppress(OSError):
        os.rename(folder, doomed)
        shutil.rmtree(doomed, ignore_errors=True)
