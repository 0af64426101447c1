"""Writes an archive front to back, never seeking, so that it can go to a pipe."""

from collections.abc import Callable, Iterable

from gzdvcf.codecs.level import Level
from gzdvcf.codecs.packed_text import pack_text
from gzdvcf.container import frames
from gzdvcf.container.frames import FrameRef
from gzdvcf.container.msgpack_records import pack_record
from gzdvcf.container.schema import BlockDescription, Index, Prologue, most_index_bytes
from gzdvcf.errors import LimitError


class ArchiveWriter:
    """Writes an archive's frames in order: the prologue at once, then blocks, and the index last."""

    def __init__(
        self, write: Callable[[bytes], object], prologue: Prologue, level: Level, features: int
    ) -> None:
        self._write_bytes = write
        self._level: Level = level
        self._prologue_frame = frames.pack_frame(frames.HEADER, pack_text(pack_record(prologue), level))
        self.prologue = frames.refer_to(self._prologue_frame)
        self.size = 0
        self._write(frames.pack_preamble(frames.Preamble(features=features)))
        self._write(self._prologue_frame)

    def add_block(self, description: BlockDescription, section_frames: Iterable[bytes]) -> FrameRef:
        """Write a block, and give the reference to its description that the index needs."""
        frame = frames.pack_frame(frames.BLOCK, pack_record(description))
        self._write(frame)
        for section in section_frames:
            self._write(section)
        return frames.refer_to(frame)

    def finish(self, index: Index) -> None:
        """Write any spare prologue, the index and the trailer."""
        if index.has_spare_prologue:
            self._write(self._prologue_frame)
        record = pack_record(index)
        if len(record) > most_index_bytes(self.size):
            raise LimitError(f"an index of {len(record):,} bytes is past the limit; split the file by contig")
        frame = frames.pack_frame(frames.INDEX, pack_text(record, self._level))
        self._write(frame + frames.pack_trailer(len(frame)))

    def _write(self, data: bytes) -> None:
        self._write_bytes(data)
        self.size += len(data)
