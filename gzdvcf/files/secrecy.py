"""The keys of one job, and whether its data must be kept off the disk and the network in the clear."""

import os
from collections.abc import Callable, Iterable

from gzdvcf.errors import UsageError, warn
from gzdvcf.files.encryption import Envelope, LockedError, read_envelope
from gzdvcf.files.keys import SecretKey, library, read_public_key

Path = str | os.PathLike[str]


class Secrecy:
    """It `is_on` from the moment that the job has recipients, or has met an encrypted file."""

    def __init__(
        self, key: Path | None = None, encrypt_to: Iterable[Path] = (), *, on_cluster: bool = False
    ) -> None:
        self._key = key if key is None or isinstance(key, SecretKey) else SecretKey(key)
        self._on_cluster = on_cluster
        self._has_other_readers = self.is_on = False
        public_files = [os.fspath(path) for path in encrypt_to]
        self.files = [*public_files, *([] if key is None else [os.fspath(key)])]
        """Those of the keys, which no output may replace."""
        self.recipients = list(dict.fromkeys(map(read_public_key, public_files)))
        if self.recipients:
            self._turn_on()

    def unlock(self, read: Callable[[int], bytes]) -> Envelope:
        """Open the header of an encrypted file, of which `read` gives the next so many bytes."""
        if self._key is None:
            raise LockedError("it is encrypted with Crypt4GH, and no key was given. Pass --key KEY.sec")
        self._turn_on()
        envelope = read_envelope(read, self._key.unlocked(), os.fspath(self._key))
        self._has_other_readers |= envelope.has_other_readers
        return envelope

    def unlock_for_workers(self) -> None:
        """Ask now for the passphrase of any key, as a worker that meets an encrypted file cannot."""
        if self._key:
            self._turn_on()
            self._key.unlocked()

    def keep_encrypted(self, name: str) -> None:
        """If an input was encrypted and no recipient is named, make the key's owner that of the output."""
        if self.is_on and self._key and not self.recipients:
            self.recipients = [library("sodium").derive_pk(self._key.unlocked())]
            if self._has_other_readers:
                warn(f"{name}: only your key will open it. To let others read it too, pass --encrypt-to")

    def _turn_on(self) -> None:
        if self._on_cluster:
            raise UsageError(
                "a cluster would be sent keys or plain text, and may write them to its disks. "
                "Work on encrypted files without --scheduler"
            )
        self.is_on = True
