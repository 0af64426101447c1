"""Writes an archive front to back, so that it can go to a pipe."""

from collections.abc import Iterable

from gzdvcf.codecs.level import Level
from gzdvcf.codecs.packed_text import pack_text
from gzdvcf.container import frames
from gzdvcf.container.frames import FrameRef
from gzdvcf.container.msgpack_records import pack_record
from gzdvcf.container.schema import BlockDescription, Index, Prologue, most_index_bytes
from gzdvcf.errors import LimitError
from gzdvcf.files.sink import Sink
from gzdvcf.limits import MIB

_HELD_BYTES = 8 * MIB


class ArchiveWriter:
    """Appends frames to a sink, and gives the preamble the feature bits that they turn out to need.

    Those are known only at the end. A file's preamble is then rewritten. For a pipe the first few MiB are
    held back, and a longer archive sets every bit that is `possible`.
    """

    def __init__(self, sink: Sink, prologue: Prologue, level: Level, possible: int) -> None:
        self._sink, self._possible = sink, possible
        self._level: Level = level
        self._minor = frames.MINOR_VERSION if prologue.lift_settings else 0
        self.features = 0
        self._held: list[bytes] | None = []
        self._prologue_frame = frames.pack_frame(frames.HEADER, pack_text(pack_record(prologue), level))
        self.prologue = frames.refer_to(self._prologue_frame)
        self.size = frames.PREAMBLE_BYTES
        self._write(self._prologue_frame)

    def add_block(self, description: BlockDescription, section_frames: Iterable[bytes]) -> FrameRef:
        """Write a block, and give the reference to its description that the index needs."""
        frame = frames.pack_frame(frames.BLOCK, pack_record(description))
        self._write(frame)
        for section in section_frames:
            self._write(section)
        return frames.refer_to(frame)

    def add_kept(self, stored: bytes) -> FrameRef:
        """Write some bytes of the input file, after the last block."""
        self.features |= frames.Feature.KEPT_BYTES
        self._write(frame := frames.pack_frame(frames.KEPT, stored))
        return frames.refer_to(frame)

    def finish(self, index: Index) -> None:
        """Write any spare prologue, the index and the trailer."""
        if index.has_spare_prologue:
            self._write(self._prologue_frame)
        if index.input_file.md5:
            self._minor = frames.MINOR_VERSION
        record = pack_record(index if index.input_file.md5 else index[: -len(Index._field_defaults)])
        if len(record) > most_index_bytes(self.size):
            raise LimitError(f"an index of {len(record):,} bytes is past the limit; split the file by contig")
        frame = frames.pack_frame(frames.INDEX, pack_text(record, self._level))
        self._write(frame + frames.pack_trailer(len(frame)))
        if self._held is not None:
            self._release(self.features)
        elif self._possible and self._sink.can_rewrite:
            self._sink.rewrite_start(self._preamble(self.features))

    def _write(self, data: bytes) -> None:
        self.size += len(data)
        if self._held is None:
            self._sink.write(data)
            return
        self._held.append(data)
        if self.size > _HELD_BYTES or not self._possible or self._sink.can_rewrite:
            self._release(self.features | self._possible)

    def _release(self, features: int) -> None:
        for data in [self._preamble(features), *(self._held or ())]:
            self._sink.write(data)
        self._held = None

    def _preamble(self, features: int) -> bytes:
        return frames.pack_preamble(
            frames.Preamble(minor=frames.MINOR_VERSION if features else self._minor, features=features)
        )
