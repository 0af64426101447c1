"""The way from a new archive to its file: through any encryption, and back again to be verified."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from gzdvcf.closable import Closable
from gzdvcf.container.storage import FileStorage, Storage
from gzdvcf.files.atomic_file import AtomicFile
from gzdvcf.files.encryption import EncryptingSink
from gzdvcf.files.output_names import Content, check_name
from gzdvcf.files.secrecy import Path, Secrecy
from gzdvcf.files.sink import Sink


class ArchiveOutput(Closable):
    """Takes an archive at its `sink`. If it is to be read back, what goes to a pipe is copied as well."""

    def __init__(self, file: AtomicFile, secrecy: Secrecy, *, is_read_back: bool = False) -> None:
        self._file, self.name = file, file.name
        self.can_rewrite, self.rewrite_start = file.can_rewrite, file.rewrite_start
        self.size = 0
        self._copy = None
        with ExitStack() as resources:
            if is_read_back and not file.readable_path:
                from gzdvcf.container.temporary_storage import TemporaryStorage

                self._copy = resources.enter_context(TemporaryStorage("the temporary copy for --verify"))
            self._sealing = EncryptingSink(self, secrecy.recipients) if secrecy.recipients else None
            self._resources = resources.pop_all()

    @property
    def sink(self) -> Sink:
        return self._sealing or self

    def close(self) -> None:
        self._resources.close()

    def write(self, data: bytes) -> None:
        self._file.write(data)
        self.size += len(data)
        if self._copy:
            self._copy.write(data)

    def finish(self) -> None:
        """Write all that is still held back."""
        if self._sealing:
            self._sealing.finish()

    def read_back(self) -> Storage:
        """The finished archive, as the disk has it."""
        path = self._file.readable_path or ""
        storage = self._copy.finish() if self._copy else FileStorage(path, os.path.getsize(path))
        if self._sealing is None:
            return storage
        from gzdvcf.container.decrypted_storage import DecryptedStorage

        return DecryptedStorage(storage, self._sealing.envelope)


@contextmanager
def derived_archive(
    output: Path, force: bool, archives: Sequence[str], secrecy: Secrecy
) -> Iterator[ArchiveOutput]:
    """The output for an archive that is made of others, which are open. It is encrypted if any of them is."""
    with AtomicFile(output, force, archives, secrecy.files) as file:
        check_name(output, Content.ARCHIVE)
        secrecy.keep_encrypted(file.name)
        with ArchiveOutput(file, secrecy) as archive:
            yield archive
            archive.finish()
