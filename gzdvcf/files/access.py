"""Who may read and write an output: nobody who could not do the same to its inputs."""

import os
import stat
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from gzdvcf.errors import warn

Path = str | os.PathLike[str]

_READ_WRITE = 0o6
_SHARED_READING = stat.S_IRGRP | stat.S_IROTH


class _Grant(NamedTuple):
    """What one input allows its group and others, as three bits each."""

    group_id: int
    group: int
    others: int


class Access:
    """The most that a file or a folder made from these inputs may allow. Its owner is not restricted.

    A pipe or a remote URL sets no bound, since its mode says nothing of the data.
    """

    def __init__(self, inputs: Iterable[Path]) -> None:
        self._grants = [grant for path in inputs if (grant := _grant_of(os.fspath(path)))]
        # The mask can only be read by setting it. Another thread's file errs towards privacy meanwhile.
        self._umask = os.umask(0o077)
        os.umask(self._umask)

    def mode(self, is_folder: bool = False, group_id: int | None = None) -> int:
        """The widest mode for an output of that group. Without a group, it is safe with any."""
        group = others = _READ_WRITE
        for grant in self._grants:
            # Under another group, either class may hold people from both of the input's.
            common = grant.group & grant.others
            group &= grant.group if grant.group_id == group_id else common
            others &= grant.others if grant.group_id == group_id else common
        mode = _READ_WRITE << 6 | group << 3 | others
        return mode | (mode & 0o444) >> 2 if is_folder else mode

    def apply(self, file: int | str, name: str | None = None) -> None:
        """Give a new file or folder the access that the inputs and the umask allow.

        It joins an input's group where that lets the group keep its access. Some file systems have one mode
        for all files, which gets a warning if there is a `name` to give.
        """
        status = os.stat(file)
        is_folder, group_id = stat.S_ISDIR(status.st_mode), status.st_gid
        for grant in self._grants:
            if self.mode(is_folder, grant.group_id) & ~self.mode(is_folder, group_id) & ~self._umask:
                with suppress(OSError):
                    os.chown(file, -1, grant.group_id)
                    group_id = grant.group_id
                break
        allowed, present = self.mode(is_folder, group_id), stat.S_IMODE(status.st_mode)
        wanted = present & ~0o077 | (present | ~self._umask) & allowed & 0o077
        if wanted != present:
            with suppress(OSError):
                os.chmod(file, wanted)
            if name and os.stat(file).st_mode & ~allowed & _SHARED_READING:
                warn(f"{name}: its file system lets more people read it than can read its input")


def _grant_of(path: str) -> _Grant | None:
    """What an input allows, if it is a regular file."""
    file = 0 if path == "-" else path.removeprefix("file://")
    try:
        status = os.stat(file)
    except (OSError, ValueError):
        return None
    if not stat.S_ISREG(status.st_mode):
        return None
    group, others = status.st_mode >> 3 & 0o7, status.st_mode & 0o7
    # With an access control list, the group's bits are the most that any listed user has, not the group's.
    return _Grant(status.st_gid, group & others if _has_access_list(file) else group, others)


def _has_access_list(file: int | str) -> bool:
    try:
        return hasattr(os, "listxattr") and "system.posix_acl_access" in os.listxattr(file)
    except OSError:
        return False
