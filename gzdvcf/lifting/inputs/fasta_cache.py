"""The folder in which unpacked FASTAs and their indexes are kept between runs."""

import contextlib
import os
import zlib
from collections.abc import Iterator

from gzdvcf.buffers.utf8 import to_bytes
from gzdvcf.errors import OutputError
from gzdvcf.files.access import Access

VARIABLE = "GZDVCF_CACHE"


def cache_folder() -> str:
    """The first that can be written of the user's choice, their cache folder and a temporary one."""
    import tempfile

    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    chosen = os.environ.get(VARIABLE)
    fallback = os.path.join(tempfile.gettempdir(), f"gzdvcf-cache-{os.getuid()}")
    for folder in [chosen] if chosen else [os.path.join(home, "gzdvcf"), fallback]:
        with contextlib.suppress(OSError):
            os.makedirs(folder, mode=0o700, exist_ok=True)
            # Anyone can make a folder of that name, and could then change the bases in it.
            is_safe = folder != fallback or os.lstat(folder).st_uid == os.getuid()
            if is_safe and os.access(folder, os.W_OK | os.X_OK):
                return os.path.abspath(folder)
    raise OutputError(
        f"there is no folder to keep FASTA indexes in. Set {VARIABLE} to one that can be written."
    )


def cache_stem(path: str) -> str:
    """The start of the names of a file's entries. Entries for its earlier contents are removed."""
    status = os.stat(path)
    folder = cache_folder()
    place = f"{status.st_ino:x}-{zlib.crc32(to_bytes(os.path.realpath(path))):08x}-"
    version = f"{status.st_size:x}-{status.st_mtime_ns:x}-{status.st_ctime_ns:x}"
    for name in os.listdir(folder):
        if name.startswith(place) and not name.startswith(place + version):
            with contextlib.suppress(OSError):
                os.remove(os.path.join(folder, name))
    return os.path.join(folder, place + version)


@contextlib.contextmanager
def writing(path: str, source: str) -> Iterator[str]:
    """Give a name to write an entry under. It appears whole or not at all, even if several runs make it.

    Only those who may read the FASTA at `source` may read the entry, since a cache can be shared.
    """
    partial = f"{path}.{os.urandom(6).hex()}.partial"
    try:
        yield partial
        Access([source]).apply(partial)
        os.replace(partial, path)
    except OSError as error:
        raise OutputError(
            f"cannot write to the cache folder {os.path.dirname(path)}: {error.strerror or error}. "
            f"Set {VARIABLE} to a folder with room for the unpacked references."
        ) from None
    finally:
        with contextlib.suppress(OSError):
            os.remove(partial)
