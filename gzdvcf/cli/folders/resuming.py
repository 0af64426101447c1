"""Takes up a folder where an earlier run stopped, by judging the archives that are already there."""

import os
from argparse import Namespace
from itertools import islice

from gzdvcf.engine.budget import Workers
from gzdvcf.engine.reading.archive_location import open_input
from gzdvcf.engine.reading.checking import compared, verify_archive
from gzdvcf.engine.reading.original_text import original_text
from gzdvcf.engine.reading.session import Session, open_session
from gzdvcf.engine.writing.input_state import InputState
from gzdvcf.errors import ArchiveError, InputError, OutputError
from gzdvcf.files import encryption
from gzdvcf.files.atomic_file import sync, sync_folder, writing
from gzdvcf.files.secrecy import Secrecy
from gzdvcf.vcf.input.vcf_input import VcfInput

_FIRST_CHUNKS = 2
"""The header, and a block."""


def take_up(path: str, output: str, options: Namespace, threads: int | None) -> None:
    """Raise unless the archive is of this input. Under --rm, verify it and then delete the input.

    Otherwise, an archive that is younger than its input need only start as that does.
    """
    state, secrecy = InputState(path), Secrecy(options.key)
    with writing(output), open(output, "rb") as file:
        is_encrypted = file.read(len(encryption.MAGIC)) == encryption.MAGIC
        is_trusted = not options.rm and os.fstat(file.fileno()).st_mtime_ns >= state.changed
        if options.rm:
            # The earlier run may have ended before the name was on the disk.
            sync(file.fileno())
            sync_folder(os.path.dirname(os.path.realpath(output)))
    if is_trusted and is_encrypted and options.key is None:
        return
    if options.rm:
        with VcfInput(path, accept_truncated=options.accept_truncated, secrecy=secrecy) as source:
            state.check_removable(source, archive_is_file=True, archive_is_encrypted=is_encrypted)
    try:
        with (
            Workers(threads, options.memory, None, secrecy) as workers,
            open_session(output, workers) as session,
        ):
            _check_options(session, path, options, is_encrypted)
            if is_trusted:
                list(map(len, islice(compared(session, original_text(session), path), _FIRST_CHUNKS)))
            else:
                verify_archive(session, against=path)
    except (ArchiveError, InputError) as error:
        raise OutputError(f"{str(error).rstrip('.')}. It was there already; --force replaces it.") from None
    if options.rm:
        state.remove()


def _check_options(session: Session, path: str, options: Namespace, is_encrypted: bool) -> None:
    file = session.index.input_file
    for flag, is_asked, is_there in [
        ("--exact", options.exact, file.plan),
        ("--md5", options.md5, session.index.md5),
        ("--chain", options.chain, session.decoding.is_dual),
        ("--encrypt-to", options.encrypt_to, is_encrypted),
    ]:
        if is_asked and not is_there:
            raise ArchiveError(f"{session.name}: it was made without {flag}")
    if options.exact and options.rm:
        with open_input(path, session.workers.secrecy) as storage:
            if storage.md5() != file.md5:
                raise ArchiveError(f"{session.name}: it rebuilds another file than {path}")
