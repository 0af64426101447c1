"""Crypt4GH files: a header that holds a session key for each recipient, and then sealed segments.

All the cryptography is the crypt4gh package's.
"""

import io
import os
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from gzdvcf.files.keys import library
from gzdvcf.files.sink import Sink
from gzdvcf.limits import MIB

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

MAGIC = b"crypt4gh"
SEGMENT_BYTES = 1 << 16
SEAL_BYTES = 28
SEALED_SEGMENT_BYTES = SEGMENT_BYTES + SEAL_BYTES

_X25519 = _CHACHA20 = 0
_MOST_HEADER_BYTES = 4 * MIB


class LockedError(Exception):
    """A file cannot be decrypted. The message gives the cause, for the caller to put in context."""


class Cipher(NamedTuple):
    """A file's session keys. It seals with the first."""

    keys: Sequence[bytes]

    @classmethod
    def fresh(cls) -> "Cipher":
        return cls([os.urandom(32)])

    def seal(self, plain: "ReadableBuffer") -> bytearray:
        sealed = bytearray(len(memoryview(plain)) + SEAL_BYTES)
        library("sodium").chacha20poly1305_encrypt(sealed, plain, self.keys[0])
        return sealed

    def open(self, sealed: "ReadableBuffer") -> bytearray | None:
        """What was sealed, or None if that has been changed."""
        plain = bytearray(max(len(memoryview(sealed)) - SEAL_BYTES, 0))
        for key in self.keys if plain else ():
            try:
                library("sodium").chacha20poly1305_decrypt(plain, sealed, key)
            except ValueError:
                continue
            return plain
        return None

    def header_for(self, public_keys: Sequence[bytes]) -> bytes:
        """The header that gives these recipients the key. It is from a sender that is made up for it."""
        header, sender = library("header"), os.urandom(32)
        packet = header.make_packet_data_enc(_CHACHA20, self.keys[0])
        return bytes(
            header.serialize(header.encrypt(packet, [(_X25519, sender, key) for key in public_keys]))
        )


class Envelope(NamedTuple):
    """What a file's header says to one secret key."""

    cipher: Cipher
    size: int
    has_other_readers: bool = False

    def damage(self, number: int, is_last: bool) -> str:
        """What to say of a segment that does not open. They are numbered from 0."""
        start = self.size + number * SEALED_SEGMENT_BYTES
        cause = "the file is cut short or damaged" if is_last else "it is damaged"
        return f"encrypted segment {number + 1:,}, from byte {start:,}, fails its check: {cause}"


class _HeaderBytes(io.BytesIO):
    """Gives the package a header as it asks for it, and no more than a header may take."""

    def __init__(self, read: Callable[[int], bytes]) -> None:
        self._read, self.taken = read, 0

    def read(self, size: int | None = None) -> bytes:
        self.taken += size or 0
        if self.taken > _MOST_HEADER_BYTES:
            raise ValueError("it is too long")
        return self._read(size or 0)

    def readinto(self, buffer: bytearray) -> int:  # type: ignore[override]
        data = self.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)


def read_envelope(read: Callable[[int], bytes], secret_key: bytes, key_name: str) -> Envelope:
    """Open the header at the start of a file, of which `read` gives the next so many bytes."""
    header, source = library("header"), _HeaderBytes(read)
    try:
        own, others = header.decrypt([*header.parse(source)], [(_X25519, secret_key, None)])
        packets, edits = header.partition_packets(own)
        keys = [bytes(header.parse_enc_packet(packet)) for packet in packets]
    except ValueError as error:
        raise LockedError(f"its Crypt4GH header is damaged or of an unknown kind ({error})") from None
    if not keys or any(len(key) != 32 for key in keys):
        raise LockedError(f"{key_name} is the wrong key: the file's header has nothing that it opens")
    if edits is not None:
        raise LockedError("it has an edit list. Pipe it in from `crypt4gh decrypt`, which applies that")
    return Envelope(Cipher(keys), source.taken, bool(others))


def decrypted(read: Callable[[int], bytes], envelope: Envelope) -> Iterator[bytearray]:
    """The segments that follow a header."""
    number = 0
    while sealed := read(SEALED_SEGMENT_BYTES):
        if (plain := envelope.cipher.open(sealed)) is None:
            raise LockedError(envelope.damage(number, len(sealed) < SEALED_SEGMENT_BYTES))
        yield plain
        number += 1


class EncryptingSink:
    """Encrypts on the way to another sink, under a new key. With no recipients, only `envelope` has that."""

    def __init__(self, sink: Sink, public_keys: Sequence[bytes]) -> None:
        cipher = Cipher.fresh()
        self._sink, self._header = sink, cipher.header_for(public_keys) if public_keys else b""
        self.envelope = Envelope(cipher, len(self._header))
        self.can_rewrite = sink.can_rewrite
        self._first, self._pending = bytearray(), bytearray()
        sink.write(self._header)

    def write(self, data: bytes) -> None:
        self._pending += data
        self._seal(len(self._pending) // SEGMENT_BYTES * SEGMENT_BYTES)

    def rewrite_start(self, data: bytes) -> None:
        """Replace bytes of the first segment, which is sealed again under a new nonce."""
        (self._first or self._pending)[: len(data)] = data
        if self._first:
            self._sink.rewrite_start(self._header + self.envelope.cipher.seal(self._first))

    def finish(self) -> None:
        """Write the last segment."""
        self._seal(len(self._pending))

    def _seal(self, size: int) -> None:
        if not size:
            return
        self._first = self._first or self._pending[:SEGMENT_BYTES]
        with memoryview(self._pending) as plain:
            starts = range(0, size, SEGMENT_BYTES)
            sealed = b"".join(self.envelope.cipher.seal(plain[at : at + SEGMENT_BYTES]) for at in starts)
        del self._pending[:size]
        self._sink.write(sealed)
