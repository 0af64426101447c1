"""A section: an outline, which is read in order, and the payloads that it measures."""

from format.reader.cursor import Cursor
from format.reader.packed_text import unpack_text


class Section(Cursor):
    def __init__(self, data: bytes) -> None:
        self.payloads = Cursor(data)
        super().__init__(unpack_text(self.payloads.chunk()))

    def payload(self) -> bytes:
        return self.payloads.take(self.varint())

    def text(self) -> bytes:
        packed = self.payload()
        return unpack_text(packed) if packed else self.chunk()

    def finish(self) -> None:
        super().finish()
        self.payloads.finish()
