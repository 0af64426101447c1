"""A section: an outline of small things, packed together, and then the payloads that it describes."""

from collections.abc import Callable

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.codecs.level import Level
from gzdvcf.codecs.packed_text import pack_text, unpack_text
from gzdvcf.codecs.varint import Reader, check, write_chunk, write_number
from gzdvcf.limits import MAX_BLOCK_BYTES

# A shorter text packs better among its neighbours in the outline than alone.
_OWN_PAYLOAD_FROM = 600


class SectionWriter:
    """Builds a section, and counts the bytes that each field takes in it."""

    def __init__(self, level: Level) -> None:
        self.level: Level = level
        self.outline = Buffer()
        self._payloads = Buffer()
        self._charges: list[tuple[str, int, int]] = []

    def number(self, value: int) -> None:
        write_number(self.outline, value)

    def chunk(self, data: Buffer | bytes) -> None:
        write_chunk(self.outline, data)

    def payload(self, data: bytes) -> None:
        """Add coded bytes, of which the outline gets only the length."""
        self.number(len(data))
        self._payloads.extend(data)

    def text(self, data: Buffer | bytes) -> None:
        """Add a text: a short one to the outline, and a long one as a packed payload."""
        if len(data) < _OWN_PAYLOAD_FROM:
            self.payload(b"")
            self.chunk(data)
        else:
            self.payload(pack_text(data, self.level))

    def charge(self, field: str) -> None:
        """Count all that was written since the last charge as this field's."""
        self._charges.append((field, len(self.outline), len(self._payloads)))

    def finish(self, field_bytes: dict[str, int]) -> bytes:
        """The section. Each field's payloads, and its share of the outline, are added to `field_bytes`."""
        packed = Buffer()
        write_chunk(packed, pack_text(self.outline, self.level))
        charged = 0
        for field, outline_end, payloads_end in self._charges:
            end = outline_end * len(packed) // len(self.outline) + payloads_end
            field_bytes[field] = field_bytes.get(field, 0) + end - charged
            charged = end
        packed.extend(self._payloads)
        return bytes(packed)


class SectionReader:
    """Takes a section's outline, payloads and texts in the order in which they were written."""

    def __init__(self, section: bytes) -> None:
        self._payloads = Reader(section)
        self.outline = Reader(unpack_text(self._payloads.chunk()))

    def payload(self) -> bytes:
        return self._payloads.take(self.outline.number(MAX_BLOCK_BYTES))

    def text(self) -> Callable[[int], bytes]:
        """A function that unpacks the text when it is needed, given the most bytes that it may have."""
        packed = self.payload()
        if packed:
            return lambda most: unpack_text(packed, most)
        inline = self.outline.chunk()
        return lambda most: inline

    def finish(self) -> None:
        """Check that the whole section was read."""
        check(not self.outline.rest() and not self._payloads.rest(), "a section has bytes left over")
