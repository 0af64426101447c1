"""Outputs that appear whole or not at all, and never in the place of an input."""

import contextlib
import errno
import fcntl
import os
import stat
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Self

from gzdvcf.errors import OutputError, UsageError
from gzdvcf.files.access import Access
from gzdvcf.limits import MIB

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

Path = str | os.PathLike[str]

_WRITE_BEHIND_BYTES = 16 * MIB
_OPEN_FILE_NAMES = ("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/")


class AtomicFile:
    """An output file that gets its name, synced to disk, only if its `with` block ends without an error.

    Until then it has no name at all where the system allows, so that even `kill -9` leaves nothing. Standard
    output (`-`), devices and pipes are written to directly. A closed pipe stays a BrokenPipeError.

    `inputs` hold the data that it is made from, and bound who may read it, as does a file that it replaces.
    `side_files`, such as chains and lists, do not. It never replaces a file of either kind.
    """

    def __init__(
        self, path: Path, force: bool = False, inputs: Sequence[Path] = (), side_files: Sequence[Path] = ()
    ) -> None:
        path = os.fspath(path)
        self.name = "standard output" if path == "-" else path
        self._force = force
        self._target: str | None = None
        self._temporary: str | None = None
        self._written = self._flushed = 0
        with writing(self.name):
            if path == "-" and sys.stdout is None:
                raise OSError("it is closed")
            status = os.fstat(sys.stdout.fileno()) if path == "-" else _status(path)
            if status and stat.S_ISREG(status.st_mode):
                refuse_inputs(self.name, status, [*inputs, *side_files])
            if path == "-":
                sys.stdout.flush()
                self.descriptor = os.dup(sys.stdout.fileno())
            elif status and (not stat.S_ISREG(status.st_mode) or path.startswith(_OPEN_FILE_NAMES)):
                self.descriptor = os.open(path, os.O_WRONLY | os.O_APPEND)
            elif status and not force:
                raise already_exists(path)
            else:
                self._target = os.path.realpath(path)
                access = Access([*inputs, self._target])
                self.descriptor = self._create(
                    self._target, access.mode() & (status.st_mode if status else 0o666)
                )
                access.apply(self.descriptor, self.name)

    @property
    def readable_path(self) -> str | None:
        """Where any process of this user can read what has been written so far. None for a stream."""
        return self._target and (self._temporary or f"/proc/{os.getpid()}/fd/{self.descriptor}")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        try:
            if failure is None and self._target:
                with writing(self.name):
                    self._publish(self._target)
        finally:
            os.close(self.descriptor)
            if self._temporary:
                with contextlib.suppress(FileNotFoundError):
                    os.unlink(self._temporary)

    def write(self, data: "ReadableBuffer") -> None:
        with writing(self.name):
            self._written += write_all(self.descriptor, data)
            if self._target and self._written - self._flushed >= _WRITE_BEHIND_BYTES:
                self._start_flushing()

    @property
    def can_rewrite(self) -> bool:
        return self._target is not None

    def rewrite_start(self, data: bytes) -> None:
        """Replace the first bytes, of an output that `can_rewrite`."""
        with writing(self.name):
            os.lseek(self.descriptor, 0, os.SEEK_SET)
            write_all(self.descriptor, data)
            os.lseek(self.descriptor, 0, os.SEEK_END)

    def _start_flushing(self) -> None:
        """Advise Linux to start writing out the latest bytes, so the last sync has little to wait for."""
        if hasattr(os, "posix_fadvise"):
            os.posix_fadvise(
                self.descriptor, self._flushed, self._written - self._flushed, os.POSIX_FADV_DONTNEED
            )
        self._flushed = self._written

    def _create(self, target: str, mode: int) -> int:
        """Open a new file in the target's folder, with no name or else a hidden one."""
        if hasattr(os, "O_TMPFILE") and os.path.isdir(f"/proc/{os.getpid()}/fd"):
            with contextlib.suppress(OSError):
                return os.open(os.path.dirname(target), os.O_TMPFILE | os.O_RDWR, mode)
        temporary = hidden_name(target)
        descriptor = os.open(temporary, os.O_CREAT | os.O_EXCL | os.O_RDWR, mode)
        self._temporary = temporary
        return descriptor

    def _publish(self, target: str) -> None:
        """Sync the file and give it its name. Only with `force` does it replace another."""
        sync(self.descriptor)
        try:
            # Unlike a rename, a link never replaces a file that has appeared in the meantime.
            self._link(target)
        except OSError as error:
            if os.path.lexists(target) and not self._force:
                raise already_exists(self.name) from None
            if not self._temporary:
                if error.errno != errno.EEXIST:
                    raise
                temporary = hidden_name(target)
                self._link(temporary)
                self._temporary = temporary
            os.replace(self._temporary, target)
        sync_folder(os.path.dirname(target))

    def _link(self, name: str) -> None:
        if self._temporary:
            os.link(self._temporary, name)
        else:
            # Given a descriptor, Python calls linkat, which alone follows the link to a file with no name.
            os.link(f"/proc/self/fd/{self.descriptor}", name, src_dir_fd=self.descriptor)


def write_all(descriptor: int, data: "ReadableBuffer") -> int:
    """Write all the data, waiting whenever the descriptor is full, and give its size."""
    with memoryview(data) as whole, whole.cast("B") as view:
        done = 0
        while done < len(view):
            try:
                done += os.write(descriptor, view[done:])
            except BlockingIOError:
                import select

                select.select([], [descriptor], [])
        return done


@contextlib.contextmanager
def writing(name: str) -> Iterator[None]:
    """Turn an OSError in the block, other than a broken pipe, into an OutputError that names the file."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        advice = (
            " Free some space, or write elsewhere." if error.errno in (errno.ENOSPC, errno.EDQUOT) else ""
        )
        raise OutputError(f"{name}: cannot write it: {error.strerror or error}.{advice}") from None


def refuse_inputs(name: str, status: os.stat_result, inputs: Iterable[Path]) -> None:
    """Raise if the output that has this status is the same file as one of the inputs."""
    for path in inputs:
        with contextlib.suppress(OSError, ValueError):
            if os.path.samestat(status, os.fstat(0) if path == "-" else os.stat(path)):
                raise OutputError(
                    f"{name}: this is also an input, so it is never replaced. Choose another name."
                )


def already_exists(name: str) -> OutputError:
    return OutputError(f"{name}: it exists already. Pass --force to replace it, or choose another name.")


def hidden_name(target: str) -> str:
    """A random hidden name in the target's folder."""
    return os.path.join(os.path.dirname(target), f".gzdvcf-{os.urandom(6).hex()}.partial")


def sync(descriptor: int) -> None:
    """Put a file on the disk. On macOS `fsync` stops at the drive's cache, which F_FULLFSYNC empties."""
    if hasattr(fcntl, "F_FULLFSYNC"):
        try:
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
        except OSError as error:
            # Network file systems lack it. Any other error is a failure to write.
            if error.errno not in (errno.ENOTSUP, errno.EOPNOTSUPP, errno.EINVAL, errno.ENOTTY):
                raise
    os.fsync(descriptor)


def sync_folder(folder: str) -> None:
    """Make a new name last. Some file systems cannot, which is no reason to fail, but a failing disk is."""
    try:
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            sync(descriptor)
        finally:
            os.close(descriptor)
    except OSError as error:
        if error.errno in (errno.EIO, errno.ENOSPC, errno.EDQUOT):
            raise


def _status(path: str) -> os.stat_result | None:
    """The status of an output's path, or None if nothing is there yet."""
    if not path:
        raise UsageError("the output's name is empty. Give a path, or - for standard output.")
    try:
        return os.stat(path)
    except FileNotFoundError:
        if path.endswith(os.sep):
            raise
        return None
