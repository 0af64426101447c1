"""Saving what is intact of a damaged archive."""

import os
from collections.abc import Iterable

from gzdvcf.api.arguments import Path, as_paths
from gzdvcf.api.results import LostLines, Salvage
from gzdvcf.container import schema
from gzdvcf.engine.budget import Workers
from gzdvcf.engine.reading.archive_location import display_name, open_storage
from gzdvcf.engine.writing.archive_output import derived_archive
from gzdvcf.engine.writing.salvage_archive import salvage_archive
from gzdvcf.errors import ArchiveError
from gzdvcf.files.secrecy import Secrecy


def salvage(
    path: Path,
    output: Path,
    *,
    key: Path | None = None,
    encrypt_to: Path | Iterable[Path] | None = None,
    force: bool = False,
    threads: int | None = None,
    memory: int | str | None = None,
    progress: bool = False,
) -> Salvage:
    """Write a sound archive of every intact block of a damaged one, and say what was lost.

    Args:
        path: The damaged archive: a path, a URL, or `-`. Its index and its end need not be there.
        output: The new archive's path, or `-` for standard output.
        key: The file of a secret Crypt4GH key, for inputs that are encrypted.
        encrypt_to: Public keys to encrypt to. If an input is encrypted, the default is that of `key`.
        force: Replace the output if it exists.
        threads: How many workers to use. By default, one for each usable CPU.
        memory: A bound on the blocks in flight and on sorting, in bytes or as in "2G".
        progress: Show a bar on standard error, if that is a terminal.
    """
    location = os.fspath(path)
    name = display_name(location)
    secrecy = Secrecy(key, as_paths(encrypt_to))
    with (
        Workers(threads, memory, None, secrecy) as workers,
        open_storage(location, secrecy, forgives=True) as storage,
        derived_archive(output, force, [location], secrecy) as archive,
    ):
        try:
            index, gaps = salvage_archive(name, storage, archive.sink, workers, progress)
            storage.check_unchanged()
        except ArchiveError as error:
            raise type(error)(f"{name}: {error}") from None
    lost = tuple(LostLines(**gap._asdict()) for gap in gaps)
    return Salvage(records=index.records_in(*schema.RECORD_KINDS), lost=lost)
