"""A temporary file that is written once, and then read as a storage by any worker."""

import tempfile

from gzdvcf.closable import Closable
from gzdvcf.container.decrypted_storage import DecryptedStorage
from gzdvcf.container.storage import FileStorage, Storage
from gzdvcf.files.atomic_file import write_all, writing
from gzdvcf.files.encryption import EncryptingSink
from gzdvcf.files.sink import Sink


class TemporaryStorage(Closable):
    """Takes bytes at its `sink`. Secret ones are sealed, under a key that is never written down."""

    can_rewrite = False

    def __init__(self, name: str, is_secret: bool = False) -> None:
        self._name, self._size = name, 0
        with writing(name):
            self._file = tempfile.NamedTemporaryFile(prefix="gzdvcf-", buffering=0)  # noqa: SIM115
        self._sealing = EncryptingSink(self, []) if is_secret else None

    @property
    def sink(self) -> Sink:
        return self._sealing or self

    def close(self) -> None:
        self._file.close()

    def write(self, data: bytes) -> None:
        with writing(self._name):
            self._size += write_all(self._file.fileno(), data)

    def rewrite_start(self, data: bytes) -> None:
        raise NotImplementedError

    def finish(self) -> Storage:
        """What has been written."""
        if self._sealing is None:
            return FileStorage(self._file.name, self._size)
        self._sealing.finish()
        return DecryptedStorage(FileStorage(self._file.name, self._size), self._sealing.envelope)
