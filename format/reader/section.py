"""A section: an outline, which is read in order, and the payloads that it measures."""

from format.reader.cursor import Cursor
from format.reader.packed_text import CONTINUED, unpack_text


class Section(Cursor):
    def __init__(self, data: bytes) -> None:
        self.payloads = Cursor(data)
        super().__init__(unpack_text(self.payloads.chunk()))
        self.payloads_taken = b""

    def payload(self) -> bytes:
        payload = self.payloads.take(self.varint())
        self.payloads_taken += payload
        return payload

    def text(self) -> bytes:
        packed = self.payload()
        if packed and packed[0] & 3 == CONTINUED:
            start = self.varint()
            return unpack_text(packed, unpack_text(self.payloads_taken[start : start + self.varint()]))
        return unpack_text(packed) if packed else self.chunk()

    def finish(self) -> None:
        super().finish()
        self.payloads.finish()
