"""The plain bytes of an encrypted file, of which only the segments that are read get decrypted."""

from gzdvcf.container.storage import Storage
from gzdvcf.errors import DamagedArchiveError
from gzdvcf.files.encryption import SEAL_BYTES, SEALED_SEGMENT_BYTES, SEGMENT_BYTES, Envelope


class DecryptedStorage(Storage):
    """It holds the session key, so it may go only to workers on this machine.

    Nothing in Crypt4GH binds a segment to its place. An archive's checksums do, since they are sealed too.
    """

    def __init__(self, sealed: Storage, envelope: Envelope, *, forgives: bool = False) -> None:
        """If it `forgives`, a damaged segment reads as zeros."""
        self._sealed, self._envelope, self._forgives = sealed, envelope, forgives
        self.slow_to_seek = sealed.slow_to_seek
        whole, rest = divmod(sealed.size - envelope.size, SEALED_SEGMENT_BYTES)
        self.size = whole * SEGMENT_BYTES + max(rest - SEAL_BYTES, 0)
        self._latest = -1, b""
        """A segment's number and its bytes. The next frame usually starts in it."""
        if 0 < rest <= SEAL_BYTES and not forgives:
            raise DamagedArchiveError(envelope.damage(whole, is_last=True))

    @property
    def file_bytes(self) -> int:
        return self._sealed.size

    def check_unchanged(self) -> None:
        self._sealed.check_unchanged()

    def _read(self, offset: int, size: int) -> bytes:
        first, skip = divmod(offset, SEGMENT_BYTES)
        number, segment = self._latest
        if number == first:
            return segment[skip : skip + size]
        last = (offset + size - 1) // SEGMENT_BYTES
        start = self._envelope.size + first * SEALED_SEGMENT_BYTES
        length = min((last + 1 - first) * SEALED_SEGMENT_BYTES, self._sealed.size - start)
        sealed = memoryview(self._sealed.read(start, length))
        segments = [
            self._open(number, sealed[at : at + SEALED_SEGMENT_BYTES])
            for number, at in enumerate(range(0, length, SEALED_SEGMENT_BYTES), first)
        ]
        self._latest = last, bytes(segments[-1])
        return b"".join(segments)[skip : skip + size]

    def _open(self, number: int, sealed: memoryview) -> bytearray:
        if (segment := self._envelope.cipher.open(sealed)) is not None:
            return segment
        if self._forgives:
            return bytearray(len(sealed) - SEAL_BYTES)
        self.check_unchanged()
        raise DamagedArchiveError(self._envelope.damage(number, len(sealed) < SEALED_SEGMENT_BYTES))
