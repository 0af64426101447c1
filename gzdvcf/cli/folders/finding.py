"""The files that a command's arguments stand for, and their places in a tree of outputs."""

import os
import re
import stat
from collections.abc import Callable, Iterable
from typing import NamedTuple

from gzdvcf.container.frames import MAGIC
from gzdvcf.errors import InputError
from gzdvcf.files.atomic_file import sync_folder, writing
from gzdvcf.files.input_stream import unreadable
from gzdvcf.files.output_names import ARCHIVE_SUFFIX, ENCRYPTED_SUFFIX

_UNFINISHED = re.compile(r"\.gzdvcf-\w+\.partial")


class Found(NamedTuple):
    """A file that was named, or else one under a folder that was."""

    path: str
    folder: str | None = None
    error: InputError | None = None
    """For a folder that cannot be listed, or that has nothing to work on."""

    def beside_or_under(self, output: str | None, name: str) -> str:
        """The place of its output, which would have that path if it lay beside it."""
        if output is None:
            return name
        return os.path.join(
            output, os.path.relpath(name, self.folder) if self.folder else os.path.basename(name)
        )

    def make_folders(self, output: str | None) -> None:
        """Mirror its folders under the output. None lets in anyone whom its model keeps out."""
        if self.folder is None or output is None:
            return
        steps = os.path.relpath(self.path, self.folder).split(os.sep)[:-1]
        for depth in range(len(steps) + 1):
            model, made = (os.path.join(top, *steps[:depth]) for top in (self.folder, output))
            with writing(made):
                if not os.path.isdir(made):
                    os.makedirs(made, stat.S_IMODE(os.stat(model).st_mode) | stat.S_IRWXU, exist_ok=True)
                    sync_folder(os.path.dirname(os.path.abspath(made)))


def find(arguments: Iterable[str], is_wanted: Callable[[str], bool]) -> list[Found]:
    """Each argument, or for a folder the wanted files under it. Links to folders are not followed."""
    return [
        file
        for argument in arguments
        for file in (
            _under(argument, is_wanted) if argument != "-" and os.path.isdir(argument) else [Found(argument)]
        )
    ]


def _under(top: str, is_wanted: Callable[[str], bool]) -> list[Found]:
    found = []

    def note(error: OSError) -> None:
        found.append(Found(error.filename, top, unreadable(error.filename, error)))

    for folder, subfolders, names in os.walk(top, onerror=note):
        subfolders.sort()
        paths = (os.path.join(folder, name) for name in sorted(names) if not _UNFINISHED.fullmatch(name))
        found += (Found(path, top) for path in paths if os.path.isfile(path) and is_wanted(path))
    return found


def find_archives(arguments: Iterable[str]) -> list[Found]:
    """As `find`, with an error for a folder that has none."""
    return [
        file
        for argument in arguments
        for file in find([argument], _is_archive)
        or [Found(argument, argument, InputError(f"{argument}: there is no archive in this folder."))]
    ]


def _is_named_as_archive(path: str) -> bool:
    return path.removesuffix(ENCRYPTED_SUFFIX).endswith(ARCHIVE_SUFFIX)


def _is_archive(path: str) -> bool:
    """By its content, or by its name, which is all that an encrypted or a damaged one may have."""
    try:
        with open(path, "rb", buffering=0) as file:
            return _is_named_as_archive(path) or file.read(len(MAGIC)) == MAGIC
    except OSError:
        return _is_named_as_archive(path)
